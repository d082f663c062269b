"""Seeded simulations whose truth is known: error rates, and each branch of the algorithms."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from wecfit import regression as reg

TRIALS = 1000


@pytest.fixture(scope="module")
def null_fits():
    rng = np.random.default_rng(0)
    designs = (sm.add_constant(rng.uniform(-1, 1, (100, 2))) for _ in range(TRIALS))
    return [reg.least_squares(X, rng.normal(size=100)) for X in designs]


@pytest.mark.parametrize(
    "p_value",
    [
        lambda fit: reg.f_test(fit).p_value,
        lambda fit: reg.normality_test(fit).p_value,
        lambda fit: reg.heteroscedasticity_test(fit).p_value,
        lambda fit: fit.p_values[1],
    ],
    ids=["F", "normality", "MHTRA", "t"],
)
def test_false_alarms_are_five_per_cent(null_fits, p_value):
    alarms = sum(p_value(fit) <= 0.05 for fit in null_fits)
    assert stats.binomtest(int(alarms), TRIALS, 0.05).pvalue > 0.001


def test_nullity_is_silent_with_a_constant_and_calibrated_without(null_fits, rng):
    assert min(reg.nullity_test(fit).p_value for fit in null_fits) > 0.5
    fits = [reg.least_squares(*rng.normal(size=(2, 100))) for _ in range(10 * TRIALS)]
    alarms = sum(reg.nullity_test(fit).p_value <= 0.05 for fit in fits)
    assert stats.binomtest(alarms, len(fits), 0.05).pvalue > 0.001
    x, noise = rng.normal(size=(2, 100))
    assert reg.nullity_test(reg.least_squares(x, 1 + x + noise)).p_value < 1e-6


def test_codpa_rejects_about_one_per_cent_of_clean_rows(rng):
    X = sm.add_constant(rng.normal(size=(20_000, 2)))
    share = len(reg.find_outliers(X, rng.normal(size=len(X))).outliers) / len(X)
    assert 0.008 < share < 0.018


@pytest.mark.parametrize(("n", "method"), [(200, "monte-carlo"), (10_001, "chi-squared")])
def test_skewed_errors_fail_normality(rng, n, method):
    test = reg.normality_test(reg.least_squares(np.ones(n), rng.exponential(size=n)))
    assert test.p_value < 0.001
    assert test.method == method


def test_normality_is_seeded(null_fits):
    a, b, c = (reg.normality_test(null_fits[0], seed=seed).p_value for seed in (1, 1, 2))
    assert a == b != c


def orthogonal_noise(rng, X):
    """Noise that no term can fit, so that the coefficients come out as planted."""
    return sm.OLS(rng.normal(size=len(X)), sm.add_constant(X)).fit().resid


@pytest.mark.parametrize(
    ("constant", "terms", "phases"), [(5, ("1", "x1"), [1, 1]), (0, ("x1",), [1, 2, 3])]
)
def test_msra_keeps_the_constant_only_if_it_is_needed(rng, constant, terms, phases):
    X = rng.normal(size=(100, 2))
    result = reg.stepwise(X, constant + 3 * X[:, 0] + orthogonal_noise(rng, X))
    assert result.terms == terms
    assert [step.phase for step in result.selection.steps] == phases


def test_msra_drops_in_phase_three_what_only_offset_the_constant(rng):
    X = np.column_stack([rng.normal(size=400), rng.normal(1, 0.9, 400)])
    y = 3 * X[:, 0] + 0.13 * (X[:, 1] - 1) - 0.005 + orthogonal_noise(rng, X)
    fit = reg.least_squares(sm.add_constant(X), y)
    y += np.sign(fit.coefficients[0]) * 1.8 * fit.standard_errors[0] - fit.coefficients[0]
    steps = reg.stepwise(X, y, reweight=False).selection.steps
    assert [(s.phase, s.weakest) for s in steps if s.dropped] == [(2, "1"), (3, "x2")]


@pytest.mark.parametrize(
    ("growth", "outcome"), [(0, "homoscedastic"), (1, "negligible"), (100, "significant")]
)
def test_the_three_outcomes_of_mhtra(rng, growth, outcome):
    x = rng.uniform(0, 1, 2000)
    y = 1 + 200 * x + (1 + growth * x) * rng.normal(size=2000)
    result = reg.stepwise(x, y, select=False, reweight=True)
    assert result.diagnostics.heteroscedasticity.outcome == outcome
    assert (result.fit.weights is not None) == (outcome == "significant")


def test_the_weighted_refit_follows_its_definition_and_is_more_accurate(rng):
    X = sm.add_constant(np.linspace(0, 1, 300))
    errors = []
    for _ in range(100):
        y = X @ [1, 2] + (0.02 + X[:, 1] ** 2) * rng.normal(size=300)
        fit = reg.least_squares(X, y)
        test = reg.heteroscedasticity_test(fit)
        errors.append([fit.coefficients[1] - 2, test.refit.coefficients[1] - 2])
    sizes = np.abs(sm.OLS(y, X).fit().get_influence().resid_press)
    deviation = np.maximum(sm.OLS(sizes, X).fit().fittedvalues, sizes.mean() / 4)
    np.testing.assert_allclose(test.refit.coefficients, sm.WLS(y, X, deviation**-2).fit().params)
    assert test.floored > 0
    ordinary, weighted = np.std(errors, axis=0)
    assert weighted < 0.7 * ordinary


@pytest.mark.parametrize("placement", ["after", "before", "each-step"])
def test_each_placement_finds_planted_outliers(rng, placement):
    X = rng.normal(size=(80, 3))
    y = 2 + X[:, 0] + rng.uniform(-0.1, 0.1, 80)
    y[[4, 50]] += [3, -2]
    result = reg.stepwise(X, y, outliers=placement)
    assert result.outliers == (5, 51)
    assert result.fit.n == 78
    assert bool(result.selection.steps[0].outliers) == (placement != "after")


@pytest.mark.parametrize("placement", ["none", "after", "before", "each-step"])
@pytest.mark.parametrize("seed", range(4))
def test_the_default_mode_ignores_units(owc, placement, seed):
    X, y = owc
    factors = 10 ** np.random.default_rng(seed).uniform(-6, 6, 6)
    plain = reg.stepwise(X, y, "quadratic", outliers=placement)
    scaled = reg.stepwise(X * factors[:5], y * factors[5], "quadratic", outliers=placement)
    assert (scaled.terms, scaled.outliers) == (plain.terms, plain.outliers)
    np.testing.assert_allclose(scaled.predict(X * factors[:5]) / factors[5], plain.predict(X))
    pd.testing.assert_frame_equal(scaled.selection.table(), plain.selection.table())
