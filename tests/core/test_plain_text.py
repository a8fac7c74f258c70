"""The names in the user's data appear in the plots as they are."""

import numpy as np
from matplotlib.legend import Legend
from oracle import scattered, square

import condsim


def test_every_class_is_in_the_legend(tmp_path, monkeypatch):
    shown, draw = set(), Legend.draw

    def draw_and_record(legend, renderer):
        shown.update(text.get_text() for text in legend.get_texts())
        draw(legend, renderer)

    monkeypatch.setattr(Legend, "draw", draw_and_record)
    names = ["_fill", *(f"soil {number}" for number in range(25))]
    coordinates = scattered(78, 20).coordinates
    samples = condsim.Samples(coordinates, np.arange(78) % 26, classes=dict(enumerate(names)))
    outputs = condsim.Outputs(report=tmp_path / "a.html")
    condsim.simulate(samples, square(20), "1 spherical(5)", realizations=2, seed=1, outputs=outputs)
    assert set(names) <= {text.lstrip("\N{ZERO WIDTH SPACE}") for text in shown}
