from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.integrate import quad

from wecfit.regression import power_curve

TSR = np.linspace(0, 3, 13)
COMMAND = ["turbine", "runs.csv", "--tsr", "tsr", "--cp", "cp", "--by", "name"]


def write(**curves):
    frames = [
        pd.DataFrame({"name": name, "tsr": TSR[: len(cp)], "cp": cp}) for name, cp in curves.items()
    ]
    pd.concat(frames).to_csv("runs.csv", index=False)


def test_the_peak_and_positive_area_in_closed_form(cli):
    write(arch=0.3 * TSR * (2 - TSR))
    run = cli(*COMMAND, "--json")
    assert run.err == ""
    found = [run.json[0][key] for key in ("peak_cp", "peak_tsr", "area")]
    assert found == pytest.approx([0.3, 1, 0.4])


@pytest.mark.parametrize("seed", range(10))
def test_area_and_band_against_quadrature_and_statsmodels(seed):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(1, 4, 8), rng.normal(size=8)
    curve, reference = power_curve(x, y), sm.OLS(y, np.vander(x, 3)).fit()
    area = quad(lambda t: max(np.polyval(reference.params, t), 0), x.min(), x.max(), limit=200)[0]
    along = curve.along()
    assert (curve.area, along["area"].iloc[-1]) == pytest.approx((area, area), abs=1e-6)
    np.testing.assert_allclose(curve.coefficients, reference.params[::-1])
    band = reference.get_prediction(np.vander(along.index, 3)).conf_int()
    np.testing.assert_allclose(along[["lower", "upper"]], band)


def test_each_doubtful_fit_is_named(cli):
    write(bowl=TSR**2, rising=TSR * (8 - TSR), spike=np.exp(-8 * (TSR - 2) ** 2), short=[0.1, 0.2])
    run = cli(*COMMAND, "--json")
    for words in [
        "'bowl': the fit is not concave",
        "'rising': the fitted peak, at a tip-speed ratio of 4, lies outside",
        "'spike': a quadratic describes the points badly",
        "'short' has 2 distinct tip-speed ratios",
    ]:
        assert words in run.err
    assert [row["peak_tsr"] for row in run.json[:2]] == [3, 3]
    assert run.json[3] | {"n": 2, "area": None} == run.json[3]
    write(short=[0.1, 0.2])
    assert cli(*COMMAND).status == 2


def test_two_spellings_of_an_accent_are_one_configuration(cli):
    write(**dict.fromkeys(["d\u00fcse", "du\u0308se"], TSR * (3 - TSR)))
    assert [(row["configuration"], row["n"]) for row in cli(*COMMAND, "--json").json] == [
        ("düse", 26)
    ]


def test_a_plot_replaces_no_file_unasked(cli):
    write(**{"$\\bad{$ <b>": TSR * (3 - TSR)})
    assert cli(*COMMAND, "--plot", "curves.png").status == 0
    assert Path("curves.png").read_bytes().startswith(b"\x89PNG")
    assert "exists already" in cli(*COMMAND, "--plot", "curves.png").err
    assert cli(*COMMAND, "--plot", "curves.png", "--force").status == 0
