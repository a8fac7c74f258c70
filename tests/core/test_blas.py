import numpy as np
import pytest

from condsim.core.base.blas import divide_by_triangular, lower_factors, product

LAYOUTS = {
    "rows": lambda a: a,
    "columns": lambda a: np.ascontiguousarray(a.swapaxes(-1, -2)).swapaxes(-1, -2),
    "window": lambda a: np.concatenate([a, a], axis=-1)[..., : a.shape[-1]],
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
}


@pytest.mark.parametrize("first", LAYOUTS)
@pytest.mark.parametrize("second", LAYOUTS)
def test_products_equal_plain_sums_in_every_layout(first, second):
    generator = np.random.default_rng(1)
    for stack in ((), (3,), (0,)):
        for rows, inner, columns in ((40, 30, 50), (1, 200, 200), (200, 1, 200), (200, 200, 1), (2, 3, 4)):
            for types in (("f4", "f4"), ("f8", "f8"), ("f4", "f8"), ("i8", "i8")):
                left = generator.integers(-9, 9, (*stack, rows, inner)).astype(types[0])
                right = generator.integers(-9, 9, (*stack, inner, columns)).astype(types[1])
                found = product(LAYOUTS[first](left), LAYOUTS[second](right))
                assert found.dtype == np.result_type(left, right)
                assert np.array_equal(found, np.einsum("...ik,...kj->...ij", left, right))


def test_shapes_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="mismatch"):
        product(np.ones((100, 100)), np.ones((99, 100)))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("stack", [(), (3,)])
def test_factors_and_quotients_equal_numpy_s(layout, stack):
    generator = np.random.default_rng(1)
    root, right = generator.normal(size=(*stack, 50, 60)), generator.normal(size=(*stack, 7, 50))
    matrices = root @ root.swapaxes(-1, -2)
    lower = np.linalg.cholesky(matrices)
    assert lower_factors(LAYOUTS[layout](matrices)) == pytest.approx(lower)
    assert divide_by_triangular(right, LAYOUTS[layout](lower)) @ lower == pytest.approx(right)
    assert divide_by_triangular(right, LAYOUTS[layout](lower), transposed=True) @ lower.swapaxes(
        -1, -2
    ) == pytest.approx(right)
    with pytest.raises(np.linalg.LinAlgError):
        lower_factors(-matrices)
