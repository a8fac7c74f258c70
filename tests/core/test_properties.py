"""Random combinations of options: every algorithm gives what dense algebra says of the one model.

CONDSIM_CASES is the number of cases, or a range of them such as 100:200. Without it a quick sample runs.
"""

import contextlib
import os
import re
from dataclasses import replace

import numpy as np
import pytest
from cases import as_samples, draw_case
from dense_model import Dense, NoDenseModel
from oracle import RAW
from scipy.spatial.distance import cdist

import condsim

QUICK = 22, 49, 79, 107, 117, 133, 193, 201, 218, 232, 274, 298  # between them they have every option
NUMBERS = range(*map(int, os.environ["CONDSIM_CASES"].split(":"))) if "CONDSIM_CASES" in os.environ else QUICK
REALIZATIONS = 3000
FOLDS = {"scheme": "k-fold", "folds": 4}
SIGMAS = 5.5  # standard errors; of the million comparisons in a long run, few can reach so many by chance


@pytest.fixture(params=NUMBERS)
def case(request):
    case = draw_case(request.param)
    print(case)
    return case


@contextlib.contextmanager
def fair_refusals():
    """Gaps and folds can leave the stepwise transform too few samples. Any other refusal is a failure."""
    try:
        yield
    except condsim.InputError as error:
        if re.search(r"stepwise transform of '\w' needs at least 36 samples", str(error)):
            pytest.skip(str(error))
        raise


@contextlib.contextmanager
def skipped_without_dense_model():
    try:
        yield
    except NoDenseModel as reason:
        pytest.skip(f"no dense model: {reason}")


@fair_refusals()
def simulate(case, realizations):
    return condsim.simulate(**case.arguments(), settings=case.settings(), realizations=realizations, seed=1)


@fair_refusals()
def krige(case):
    return condsim.krige(**case.arguments(), kriging=case.kriging, mean=case.mean, snap=case.snap, threads=1)


@fair_refusals()
def validate(case, **scheme):
    return condsim.cross_validate(**case.arguments(), kriging=case.kriging, mean=case.mean, seed=1, **scheme)


def assess(case):
    return condsim.assess_accuracy(**case.arguments(), settings=case.settings(), seed=1, recommend=False)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def assert_same(found, wanted, case):
    """Moments under normal scores come from a table, and so are less precise."""
    tolerance = (4e-3 if case.transform == "normal" else 3e-4) * np.nanstd(case.samples.values)
    np.testing.assert_allclose(found, wanted, rtol=1e-4, atol=tolerance)


def table(validation):
    return np.array([validation.mean, validation.std, validation.lower, validation.upper])


def rows_of(validation, samples):
    return cdist(validation.coordinates, samples.places).argmin(axis=1)


def test_kriging(case):
    maps = krige(case)
    assert np.array_equal(np.isfinite(maps.mean), np.isfinite(maps.std))
    with skipped_without_dense_model():  # then it is held against the realizations and cross-validation
        assert_same([maps.mean.ravel(), maps.std.ravel()], Dense(case).summary()[:2], case)


def test_leaving_one_out(case):
    found, samples = validate(case), case.samples.measured()
    assert np.isfinite(table(found)).all()
    assert np.array_equal(found.observed, samples.values[rows_of(found, samples)])
    with skipped_without_dense_model():
        wanted = np.hstack([Dense(case, samples.take([row])).summary() for row in range(len(samples))])
        assert len(found.mean) == np.isfinite(wanted[0]).sum()
        assert_same(table(found), wanted[:, rows_of(found, samples)], case)


def test_folds(case):
    found, samples = validate(case, **FOLDS), case.samples.measured()
    # The result leaves out the samples that it cannot score, so their folds come from a run that scores all.
    plain = condsim.cross_validate(as_samples(samples, "a"), "1 sph(30)", distribution=RAW, seed=1, **FOLDS)
    folds = plain.folds[np.argsort(rows_of(plain, samples))]
    rows = rows_of(found, samples)
    assert np.array_equal(found.folds, folds[rows])
    for fold in np.unique(found.folds):
        rest, held = replace(case, samples=samples.take(folds != fold)), samples.take(rows[found.folds == fold])
        try:
            assert_same(table(found)[:, found.folds == fold], Dense(rest, held).summary(), case)
        except NoDenseModel:
            assert_folds_are_kriging(rest, held, table(found)[:2, found.folds == fold])


def assert_folds_are_kriging(rest, held, found):
    """At the exact samples on nodes. Off the nodes, full cokriging lets samples stand for their cells."""
    box = rest.box
    if rest.kind == "full" and cdist(np.vstack([rest.samples.places, held.places]), box.nodes()).min(axis=1).any():
        pytest.skip("no dense model, and no map to compare with: full cokriging has samples off the nodes")
    cells, maps = box.cells(held.places), krige(replace(rest, snap=False))
    alike = (held.places == box.nodes()[cells]).all(axis=1) & box.kept[cells]
    alike &= True if held.errors is None else held.errors == 0
    assert_same(found[:, alike], np.reshape([maps.mean, maps.std], (2, -1))[:, cells[alike]], rest)


def test_realizations_and_the_accuracy_report(case):
    result, report = simulate(case, REALIZATIONS), assess(case)
    stacks = [stack.reshape(REALIZATIONS, -1) for stack in (result.values, *result.others.values())]
    maps = krige(case)
    assert np.array_equal(np.isfinite(stacks[0]), np.tile(np.isfinite(maps.mean.ravel()), (REALIZATIONS, 1)))
    whole = case.engine["neighbours"] == 200
    if case.kind == "strictly-collocated":
        assert warned(maps, "realizations are more variable")
        assert warned(result, "inflate the variance")
        assert_report_of_strict_collocation_is_true(report, result, case)
        return
    if case.kind == "stepwise":
        assert warned(report, "stepwise transform is not linear")
    if not case.corrected:
        assert warned(result, "classic p-field is too smooth")
    elif whole:
        assert max(report.eta, report.eta_cross or 0, report.mean_error) < 0.05
    try:
        pieces = Dense(case, drawing=True).pieces()
    except NoDenseModel:
        if not whole:
            pytest.skip("no dense model, and the neighbourhoods are too small to compare with kriging")
        assert_realizations_are_kriging(stacks[0], maps, case)
        return
    if any(len(piece.rim) for piece in pieces):
        assert warned(maps, "soft boundary")
        assert warned(report, "soft boundary")
    found = [(piece, departures(piece, stacks)) for piece in pieces if len(piece.targets)]
    assert_report_is_true(report, found)
    if whole:
        for piece, draws in found:
            assert_moments(draws, piece.covariance, pairs=case.corrected)


def assert_report_of_strict_collocation_is_true(report, result, case):
    """Its yardstick is multi-collocated cokriging with the same correlation.

    Its cross error is that of a random secondary, which realizations with a known one cannot show.
    """
    report = replace(report, eta_cross=None)
    correlation = result.correlation if case.correlation_raster is None else None
    with skipped_without_dense_model():
        pieces = Dense(replace(case, cokriging="multi-collocated", correlation=correlation, extra=None)).pieces()
        if len(pieces) == 1:
            stack = result.values.reshape(REALIZATIONS, -1)
            assert_report_is_true(report, [(pieces[0], departures(pieces[0], [stack]))])


def departures(piece, stacks):
    """The realizations' scores less the model's mean: `(realizations, variables · targets)`."""
    scores = np.hstack([scale.undo(stack[:, piece.targets]) for scale, stack in zip(piece.scales, stacks)])
    if len(piece.rim):
        scores -= piece.scales[0].scores(stacks[0][:, piece.rim]) @ piece.rim_weights.T
    return scores - piece.mean


def assert_moments(draws, covariance, pairs):
    """Samples off the nodes are drawn from the nodes near them, which leaves a little slack in the covariance."""
    variances = np.maximum(np.diag(covariance), 0)
    rounding, products = 1e-6 * variances.max(), np.outer(variances, variances)
    np.testing.assert_array_less(np.abs(draws.mean(axis=0)), SIGMAS * np.sqrt(variances / len(draws) + rounding))
    allowed = SIGMAS * np.sqrt((products + covariance**2) / len(draws)) + 0.03 * np.sqrt(products) + rounding
    excess = np.abs(np.cov(draws.T) - covariance) / allowed
    assert (excess if pairs else np.diag(excess)).max() < 1


def squared_error(first, second, wanted):
    """An unbiased estimate of the squared norm of the error of the covariance of two vectors, and its variance."""
    count, size = first.shape
    matrix = np.cov(first.T, second.T)
    own, cross, other = matrix[:size, :size], matrix[:size, size:], matrix[size:, size:]
    error = cross - wanted
    estimate = np.sum(error**2) - (np.trace(own) * np.trace(other) + np.sum(cross**2)) / count
    linear = 4 * (np.sum(own @ error * (error @ other)) + np.trace(error.T @ cross @ error.T @ cross)) / count
    return estimate, linear + 4 * np.sum(own**2) * np.sum(other**2) / count**2


def assert_root(name, reported, terms, norm):
    """`reported` is the root of the sum of the estimates among `terms`, over `norm`."""
    estimate, error = sum(term[0] for term in terms) / norm, np.sqrt(sum(term[1] for term in terms)) / norm
    assert abs(reported**2 - estimate) <= SIGMAS * error + 1e-5, (
        f"{name} is reported as {reported:.4f}, and the realizations show {np.sqrt(max(estimate, 0)):.4f}"
    )


def assert_report_is_true(report, found):
    """Only the covariance within a piece counts, and the mean's error is in the largest one's standard deviations."""
    direct, cross, means, norms = [], [], [], np.zeros(2)
    for piece, draws in found:
        size = len(piece.targets)
        main, wanted = draws[:, :size], piece.covariance[:, :size]
        direct.append(squared_error(main, main, wanted[:size]))
        norms += np.sum(wanted[:size] ** 2), np.sum(wanted[size:] ** 2)
        if len(wanted) > size:
            cross.append(squared_error(draws[:, size:], main, wanted[size:]))
        mean, doubt = main.mean(axis=0), np.cov(main.T) / len(main)
        means.append((mean @ mean - np.trace(doubt), 4 * mean @ doubt @ mean + 2 * np.sum(doubt**2)))
    assert_root("eta", report.eta, direct, norms[0])
    if cross:
        assert_root("eta_cross", report.eta_cross, cross, norms[1])
    else:
        assert not report.eta_cross
    sizes = [len(piece.targets) for piece, _ in found]
    assert_root("mean_error", report.mean_error, means, sum(sizes) * found[np.argmax(sizes)][0].sill)


def assert_realizations_are_kriging(stack, maps, case):
    """Under the stepwise transform, kriging's own figures come from an ensemble of 400."""
    kept = np.isfinite(maps.mean.ravel())
    draws, mean, std = stack[:, kept].astype(float), maps.mean.ravel()[kept], maps.std.ravel()[kept]
    share = SIGMAS * np.sqrt(1 / len(draws) + (case.kind == "stepwise") / 400)
    rounding, squares = 5e-3 * np.nanstd(case.samples.values), (draws - draws.mean(axis=0)) ** 2
    np.testing.assert_array_less(np.abs(draws.mean(axis=0) - mean), share * std + rounding)
    allowed = share * squares.std(axis=0) + 0.03 * std**2 + rounding**2
    np.testing.assert_array_less(np.abs(squares.mean(axis=0) - std**2), allowed)


def model_variants(case):
    """Each parameter of the model that the case gives, and the case with another value of it."""

    def turned(raster):
        return np.where(np.isnan(raster + raster[::-1]), raster, raster[::-1])

    def longer(shape):
        return replace(shape, ranges=tuple(1.5 * length for length in shape.ranges))

    yield "VARIOGRAM", replace(case, variogram=longer(case.variogram))
    if case.kriging == "ordinary":
        yield "KRIGING", replace(case, kriging="simple", mean=None)
    for name in ("mean", "correlation"):
        if getattr(case, name) is not None:
            yield name.upper(), replace(case, **{name: getattr(case, name) - 0.2})
    for name in ("mean_raster", "variance_raster", "secondary", "correlation_raster"):
        if getattr(case, name) is not None:
            yield name.upper(), replace(case, **{name: turned(getattr(case, name))})
    if not case.corrected:
        yield "CORRECTED", replace(case, corrected=True)
    if case.trend:
        yield "TREND", replace(case, trend=tuple(map(turned, case.trend)))
    if case.boundaries is not None:
        yield "BOUNDARIES", replace(case, boundaries=None)
    if case.domain_variograms:
        variograms = {code: longer(shape) for code, shape in case.domain_variograms.items()}
        yield "DOMAIN_VARIOGRAMS", replace(case, domain_variograms=variograms)
    if case.samples.domains is not None:
        yield "DOMAIN_SAMPLE_FIELD", replace(case, samples=replace(case.samples, domains=None))
    if case.extra is not None:
        values = case.extra.values * np.linspace(0.9, 1.1, len(case.extra))
        yield "EXTRA_FIELDS", replace(case, extra=replace(case.extra, values=values))


def engine_variants(case):
    others = {"conditioning": "two-step", "path": "midpoint", "separate_nugget": True, "group_size": 1}
    for name, value in case.engine.items():
        if name in others and value != "automatic":
            yield name.upper(), replace(case, engine={**case.engine, name: others[name]})


def outcome(case, algorithm):
    """All numbers of a run, and the parameters that it says have no effect."""
    if algorithm == "simulate":
        result = simulate(case, 2)
        numbers = [result.values, *result.others.values()]
    else:
        result = krige(case) if algorithm == "krige" else validate(case)
        numbers = [result.mean, result.std]
    return np.ravel(numbers), set(re.findall(r"^(\w+) has no effect", "\n".join(result.warnings), re.MULTILINE))


def test_a_parameter_is_said_to_have_no_effect_exactly_if_it_has_none(case):
    algorithm = ("simulate", "krige", "simulate", "cross_validate")[case.number % 4]
    numbers, idle = outcome(case, algorithm)
    variants = dict([*model_variants(case), *(engine_variants(case) if algorithm == "simulate" else ())])
    unchanged = set()
    for name, variant in variants.items():
        others = outcome(variant, algorithm)[0]
        if others.shape == numbers.shape and np.allclose(others, numbers, rtol=2e-5, atol=0, equal_nan=True):
            unchanged.add(name)
    # With large neighbourhoods on so small a grid, other groups or paths may amount to the same LU simulation.
    by_chance = {"GROUP_SIZE", "PATH"} if case.engine["neighbours"] != 3 else set()
    false, missing = sorted(idle - unchanged), sorted(unchanged - idle - by_chance)
    assert not (false or missing), f"{algorithm}: false warnings {false}, missing warnings {missing}"
