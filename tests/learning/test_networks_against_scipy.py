from itertools import islice

import numpy as np
import pytest
from scipy.optimize import approx_fprime, least_squares

from wecfit import InputError, NetworkRegressor
from wecfit.learning.marquardt import Layout, descend


@pytest.mark.parametrize("cascade", [False, True])
def test_the_jacobian_numerically(rng, cascade):
    layout = Layout(3, 4, cascade)
    weights, x = layout.start(rng), np.vstack([rng.uniform(-1, 1, (3, 20)), np.ones(20)])
    numerical = approx_fprime(weights, lambda w: layout.forward(w, x)[0])
    ours = layout.jacobian(weights, x, layout.forward(weights, x)[1])
    assert len(weights) == 21 + 3 * cascade
    np.testing.assert_allclose(ours.T, numerical, atol=1e-6)


@pytest.mark.parametrize("cascade", [False, True])
def test_the_optimum_is_scipys(rng, cascade):
    layout = Layout(2, 2, cascade)
    truth, x = layout.start(rng), np.vstack([rng.uniform(-1, 1, (2, 1200)), np.ones(1200)])
    y = layout.forward(truth, x)[0] + 0.01 * rng.normal(size=1200)
    start = truth + 0.05 * rng.normal(size=len(truth))
    theirs = least_squares(lambda w: layout.forward(w, x)[0] - y, start, xtol=1e-14, ftol=1e-14)
    epochs = list(islice(descend(layout, start, x, y), 300))
    assert epochs[-1].error == pytest.approx(np.mean(theirs.fun**2), rel=1e-9)
    np.testing.assert_allclose(epochs[-1].weights, theirs.x, atol=1e-4)
    assert (np.diff([epoch.error for epoch in epochs]) <= 0).all()


def test_early_stopping_keeps_the_best_weights_for_the_users_rows(rng):
    X, X_val = rng.uniform(-3, 3, (2, 60, 1))
    y, y_val = (100 * np.sin(x[:, 0]) + 30 * rng.normal(size=60) for x in (X, X_val))
    model = NetworkRegressor(15).fit(X, y, X_val, y_val)
    history = model.history_["validation_rmse"]
    assert model.stop_reason_ == "validation"
    assert history.idxmin() == model.best_epoch_ == len(history) - 7
    assert np.sqrt(np.mean((model.predict(X_val) - y_val) ** 2)) == pytest.approx(history.min())


def test_the_other_reasons_for_stopping(rng):
    X = rng.normal(size=(50, 2))
    plain = NetworkRegressor(1, cascade=True, validation_fraction=0)
    assert plain.fit(X, X @ [2, 3]).stop_reason_ == "gradient"
    np.testing.assert_allclose(plain.predict(X), X @ [2, 3], atol=1e-3)
    assert plain.set_params(goal=0.1).fit(X, X @ [2, 3]).stop_reason_ == "goal"
    assert plain.set_params(goal=0, max_epochs=2).fit(X, np.sin(X[:, 0])).stop_reason_ == "epochs"
    assert len(plain.history_) == 3


def test_units_and_constant_inputs_do_not_matter(rng):
    X = np.column_stack([rng.normal(size=(80, 2)), np.ones(80)])
    y = np.tanh(X[:, 0]) * X[:, 1]
    a = NetworkRegressor(3, max_epochs=10).fit(X, y).predict(X)
    b = NetworkRegressor(3, max_epochs=10).fit(1e3 * X + 5, 1e-4 * y).predict(1e3 * X + [5, 5, 77])
    np.testing.assert_allclose(1e4 * b, a, atol=1e-6)


def test_bad_input_is_named(rng):
    X = rng.normal(size=(9, 2))
    with pytest.raises(InputError, match="hidden must be"):
        NetworkRegressor(0).fit(X, X[:, 0])
    with pytest.raises(InputError, match="both X_val and y_val"):
        NetworkRegressor().fit(X, X[:, 0], X_val=X)
    X[3, 1] = np.nan
    with pytest.raises(InputError, match=r"'x2' is not finite .* row 4"):
        NetworkRegressor().fit(X, X[:, 0])
