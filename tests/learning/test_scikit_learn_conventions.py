import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks

from wecfit import LDBOD, GEPRegressor, NetworkRegressor, TreeRegressor


@pytest.mark.filterwarnings("ignore::wecfit.DataWarning")
@parametrize_with_checks(
    [
        NetworkRegressor(),
        NetworkRegressor(3, cascade=True),
        GEPRegressor(generations=5),
        LDBOD(),
        TreeRegressor(steps=5, folds=3),
    ]
)
def test_estimator(estimator, check):
    check(estimator)
