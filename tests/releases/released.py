"""What a release promised, as jobs that use only the public names. Run as a script, it stores a release's results:

    /usr/bin/python3 tests/releases/released.py CHECKOUT_OF_THE_RELEASE

The folder named after each release is written once, and never again.
"""

import dataclasses
import inspect
import json
import shutil
import sys
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
VERSIONS = ("0.1.0", "0.2.0")
MODEL = "0.1 nugget + 0.9 spherical(9)"
TEXTS = [
    MODEL,
    "1 SPH(40,4,azimuth=30)",
    "0.2 nug + 0.3 exp(9, 4, 2, azimuth=45, dip=-20, plunge=10) + 0.5 * gau(30)",
    "1e-2 nugget + 2 cubic(12) + 1 matern(20, smoothness=0.8)",
    "[0.1, 0; 0, 0.2] nugget + [0.9, 0.6; 0.6, 0.8] spherical(10)",
]
OFFSETS = [[1, 0, 0], [0, 3, 0], [2, -5, 1], [8, 8, -3]]
CLASSES = ["sand", "silt", "clay"]
ZONE = np.array([[2, 2], [10, 2], [10, 8], [2, 8]], dtype=float)  # along the edges of cells


def seeded_jobs(condsim, version):
    """The arguments of `simulate` for each method of that release, with a given variogram and a known distribution."""
    rows, columns = np.mgrid[:10, :14]
    grid, index = condsim.Grid(0, 10, 1, 14, 10), np.arange(40)
    places = np.column_stack([index * 0.618 % 1 * 16 - 1, index * 0.755 % 1 * 10, index * 0.570 % 1 * 4])
    inside = places * [0.85, 1, 1] + [1, 0, 0]
    values = np.exp(np.sin(places[:, 0] / 3) + 0.6 * np.cos(index * 2.4))
    samples = condsim.Samples(places[:, :2], values, name="a")
    covered = condsim.Samples(inside[:, :2], values, name="a")
    other = condsim.Samples(inside[:, :2], np.log(values) + np.sin(index * 1.7), name="b")
    wave, halves = np.sin(columns / 3) + rows / 20, np.where(columns < 7, 1, 2)
    names = {field.name for field in dataclasses.fields(condsim.Distribution)}
    classic = condsim.Distribution(**({"fixed": True} if "fixed" in names else {}))
    raw, log, settings = condsim.Distribution("none"), condsim.Distribution("log"), condsim.Settings
    cosimulation, matrices = condsim.Cosimulation, TEXTS[-1]
    jobs = {
        "gsgs": {},
        "sgs": {"method": condsim.SGS()},
        "none": {"distribution": raw},
        "logarithm": {"distribution": log},
        "unconditional": {"samples": None},
        "reference": {"distribution": condsim.Distribution(reference=np.arange(50) / 8)},
        "ordinary": {"settings": settings(kriging="ordinary", snap=False), "distribution": raw},
        "direct": {"settings": settings(conditioning="direct", neighbours=12, sectors=True)},
        "random path": {"method": condsim.SGS(), "settings": settings(path="random")},
        "errors": {"samples": dataclasses.replace(samples, errors=index % 2 * 0.2), "distribution": raw},
        "ties": {"samples": dataclasses.replace(samples, values=np.maximum(values - 1, 0))},
        "mask": {"grid": dataclasses.replace(grid, mask=rows + columns > 6)},
        "3d": {"samples": condsim.Samples(places, values), "grid": grid.with_levels(0, 4, 2)},
        "local mean": {"samples": covered, "method": condsim.GSGS(mean=wave + 1), "distribution": raw},
        "local variance": {"samples": covered, "method": condsim.GSGS(variance=1.5 + wave), "distribution": log},
        "anisotropy": {"method": condsim.GSGS(azimuth=columns * 8.0, ratio=np.full(rows.shape, 0.4))},
        "hard boundary": {"samples": covered, "method": condsim.GSGS(domains=condsim.Domains(halves))},
        "soft boundary": {"samples": covered, "method": condsim.GSGS(domains=condsim.Domains(halves, None, "1 1 1 1"))},
        "p-field": {"method": condsim.PField()},
        "classic p-field": {"method": condsim.PField(corrected=False), "distribution": log},
        "p-field from rasters": {"method": condsim.PField(mean=wave + 2, std=np.ones(rows.shape)), "distribution": raw},
        "multi-collocated": {"samples": covered, "method": cosimulation([wave], correlation=0.6), "distribution": log},
        "strict": {"samples": covered, "method": cosimulation([wave], (), "strictly-collocated", self_healing=True)},
        "full": {"samples": covered, "method": cosimulation(extra=[other]), "variogram": matrices},
        "full with a raster": {"samples": covered, "method": cosimulation([wave]), "variogram": matrices},
        "stepwise": {"samples": covered, "method": cosimulation(extra=[other], cokriging="stepwise")},
    }
    if version != "0.1.0":
        del jobs["errors"], jobs["ties"]  # the promise is for exact samples without ties
        levels, dips = grid.with_levels(0, 4, 1), columns * 3.0
        jobs |= {
            "trend": {"samples": covered, "method": condsim.GSGS(trend=[wave]), "distribution": log},
            "polynomial trend": {"method": condsim.GSGS(trend_order=1), "distribution": raw},
            "mean under the logarithm": {"samples": covered, "method": condsim.GSGS(wave + 2), "distribution": log},
            "octants": {"settings": settings(minimum_octants=3, search_radius=3)},
            "dip": {
                "samples": condsim.Samples(inside, values),
                "grid": levels,
                "method": condsim.GSGS(dip=dips),
                "variogram": "0.1 nugget + 0.9 spherical(9, 5, 2)",
            },
        }
    common = {"samples": samples, "grid": grid, "variogram": MODEL, "distribution": classic, "realizations": 2}
    return {name: {**common, "seed": 7, **job} for name, job in jobs.items()}


def seeded_values(condsim, job):
    result = condsim.simulate(**job)
    return np.array([result.values, *result.others.values()])


def other_values(condsim, version):
    """What the functions beside `simulate` give."""
    job = seeded_jobs(condsim, version)["logarithm"]
    maps = condsim.krige(job["samples"], job["grid"], MODEL, distribution=job["distribution"])
    scores = condsim.cross_validate(job["samples"], MODEL, scheme="k-fold", seed=1, distribution=job["distribution"])
    points = condsim.simulate_points(ZONE, TEXTS[-1], realizations=2, seed=7).values
    values = {"kriging": np.array([maps.mean, maps.std]), "validation": scores.mean, "points": points}
    if version != "0.1.0":
        options = {"realizations": 2, "seed": 7, "distribution": job["distribution"]}
        values["targets"] = condsim.simulate_at(job["samples"], ZONE, MODEL, **options).values
    return values


def class_jobs(condsim):
    """The arguments of `simulate` for classes with names in 2D, and for ordered classes in 3D."""
    job = seeded_jobs(condsim, "0.2.0")["3d"]
    places = job["samples"].coordinates
    names = np.array(CLASSES)[np.digitize(places[:, 0] + np.sin(places[:, 1]), [4, 9])]
    flat = {"samples": condsim.Samples.of_classes(places[:, :2], names), "grid": condsim.Grid(0, 10, 1, 14, 10)}
    ordered = condsim.Categories(order=CLASSES)
    solid = {"samples": condsim.Samples.of_classes(places, names), "grid": job["grid"], "method": ordered}
    common = {"realizations": 2, "seed": 7}
    return {"classes": {**common, **flat}, "classes_3d": {**common, **solid}}


def labelled_jobs(condsim):
    """Jobs whose fitted variogram has a labelled part for each rock type or field."""
    jobs = seeded_jobs(condsim, "0.2.0")
    fitted = {name: {**jobs[name], "variogram": None} for name in ("hard boundary", "stepwise")}
    return {**fitted, **class_jobs(condsim)}


def result_names(condsim, stacks):
    """The public fields, properties and methods of what each function returns. `stacks` is a release's folder."""
    job, zones = seeded_jobs(condsim, "0.2.0")["logarithm"], [condsim.Zone("a", [[ZONE]])]
    samples, grid, classes = job["samples"], job["grid"], class_jobs(condsim)["classes"]["samples"]
    results = {
        "simulate": condsim.simulate(**job),
        "simulate_at": condsim.simulate_at(samples, ZONE, MODEL, realizations=2, seed=7),
        "simulate_points": condsim.simulate_points(ZONE, MODEL, realizations=2, seed=7),
        "krige": condsim.krige(samples, grid, MODEL),
        "fit_variogram": condsim.fit_variogram(samples),
        "cross_validate": condsim.cross_validate(samples, MODEL, seed=7),
        "cross_validate classes": condsim.cross_validate(classes, MODEL, seed=7),
        "assess_accuracy": condsim.assess_accuracy(None, grid, MODEL, recommend=False, seed=7),
        "propagate": condsim.propagate(stacks / "mask.tif", np.nanmax),
        "zonal_risk": condsim.zonal_risk(stacks / "mask.tif", zones),
        "zonal_risk classes": condsim.zonal_risk(stacks / "classes.tif", zones),
    }
    return {function: [name for name in dir(result) if name[0] != "_"] for function, result in results.items()}


def signatures(condsim):
    """For each public name its arguments in order: name, whether by keyword alone, and whether it can be left out."""
    found = {}
    for name in condsim.__all__:
        member = getattr(condsim, name)
        is_error = inspect.isclass(member) and issubclass(member, Exception)
        arguments = [] if is_error else inspect.signature(member).parameters.values()
        found[name] = [[one.name, one.kind is one.KEYWORD_ONLY, one.default is not one.empty] for one in arguments]
    return found


def processing_names():
    """For each algorithm the kind of each parameter, with its choices, and of each output."""
    from qgis.core import QgsApplication

    def kind(item):
        return " ".join([item.type(), *(item.options() if item.type() == "enum" else ())])

    return {
        algorithm.name(): {
            "parameters": {item.name(): kind(item) for item in algorithm.parameterDefinitions()},
            "outputs": {item.name(): item.type() for item in algorithm.outputDefinitions()},
        }
        for algorithm in QgsApplication.processingRegistry().providerById("condsim").algorithms()
    }


def store_stacks(condsim, folder):
    """Write a stack of each kind. Returns the realizations of the classes, which no seed promises again."""
    jobs, outputs = seeded_jobs(condsim, condsim.__version__), condsim.Outputs
    condsim.simulate(**jobs["mask"], outputs=outputs(folder / "mask.tif"))
    condsim.simulate(**jobs["3d"], outputs=outputs(folder / "3d.tif", compress=True))
    condsim.summarize(folder / "mask.tif", outputs(folder / "blocks.tif"), block_size=2)
    condsim.summarize(folder / "3d.tif", outputs(folder / "blocks_3d.tif"), block_size=4, block_height=4)
    condsim.propagate(folder / "mask.tif", np.square, outputs(folder / "propagated.tif"))
    for name, job in class_jobs(condsim).items():
        condsim.simulate(**job, outputs=outputs(folder / f"{name}.tif"))
    return {name: seeded_values(condsim, job) for name, job in class_jobs(condsim).items()}


def store(checkout):
    sys.path.insert(0, str(checkout / "scripts"))
    from environment import load_condsim, start_qgis

    condsim = load_condsim()
    version = condsim.__version__
    folder = HERE / version
    folder.mkdir()
    values = {name: seeded_values(condsim, job) for name, job in seeded_jobs(condsim, version).items()}
    classes = store_stacks(condsim, folder)
    np.savez_compressed(folder / "values.npz", **values, **classes, **other_values(condsim, version))
    for model_file in (checkout / "resources" / "models").glob("*.model3"):
        shutil.copy(model_file, folder)
    models = {text: condsim.parse_variogram(text) for text in TEXTS}
    texts = {text: [str(model), model.semivariance(OFFSETS).ravel().tolist()] for text, model in models.items()}
    listings = {
        "variograms": texts,
        "labelled": {name: condsim.simulate(**job).variogram for name, job in labelled_jobs(condsim).items()},
        "python": signatures(condsim),
        "results": result_names(condsim, folder),
    }
    with start_qgis():
        listings["processing"] = processing_names()
    for name, content in listings.items():
        lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(content.items()))
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    store(Path(sys.argv[1]).resolve())
