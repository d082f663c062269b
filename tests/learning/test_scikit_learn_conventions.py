import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks

from wecfit import LDBOD, GEPRegressor, NetworkRegressor


@pytest.mark.filterwarnings("ignore::wecfit.DataWarning")
@parametrize_with_checks(
    [NetworkRegressor(), NetworkRegressor(3, cascade=True), GEPRegressor(generations=5), LDBOD()]
)
def test_estimator(estimator, check):
    check(estimator)
