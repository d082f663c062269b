import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.multitest import multipletests

from wecfit import regression as reg


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("mode", ["default", "paper"])
def test_predicted_residuals_of_a_weighted_rank_deficient_fit(seed, mode):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(25, 4))
    X = np.column_stack([X, X[:, 0] - 2 * X[:, 1]])
    y, w = rng.normal(size=25), rng.uniform(0.3, 3, 25)
    Z, z = X * np.sqrt(w)[:, None], y * np.sqrt(w)
    refits = [np.linalg.lstsq(np.delete(Z, i, 0), np.delete(z, i))[0] for i in range(25)]
    fit = reg.least_squares(X, y, weights=w, mode=mode)
    np.testing.assert_allclose(fit.predicted_residuals, y - np.sum(X * refits, 1), atol=1e-10)
    assert fit.rank == 4


@pytest.mark.parametrize("seed", range(10))
def test_codpa_against_its_definition(seed):
    rng = np.random.default_rng(seed)
    X = sm.add_constant(rng.normal(size=(70, 2)))
    y = X @ [1, 2, 3] + rng.standard_t(2, 70)
    out = np.array([], int)
    for _ in range(2):
        rows = np.setdiff1d(np.arange(70), out)
        screen = sm.OLS(y[rows], X[rows]).fit().outlier_test()[:, 1]
        suspects = np.union1d(out, rows[screen < 0.01])
        if not len(suspects):
            break
        clean = sm.OLS(np.delete(y, suspects), np.delete(X, suspects, 0)).fit()
        forecast = clean.get_prediction(X[suspects])
        t = (y[suspects] - forecast.predicted_mean) / forecast.se_obs
        out = suspects[multipletests(2 * stats.t.sf(abs(t), clean.df_resid), 0.1, "fdr_bh")[0]]
    assert reg.find_outliers(X, y).outliers == tuple(out + 1)


@pytest.mark.parametrize("rank", [1, 3, 6])
def test_pccsv_finds_a_planted_rank(rng, rank):
    matrix = rng.normal(size=(40, rank)) @ rng.normal(size=(rank, 6))
    u, s, vt = reg.pccsv(matrix)
    assert np.count_nonzero(s) == rank
    np.testing.assert_allclose(u * s @ vt, matrix, atol=1e-12)
