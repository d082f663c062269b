"""The two pages that compute in the browser."""

import pandas as pd
import pytest

from wecfit import load_model

STATUS = "#explorer-status"


def test_the_sliders_give_the_library_numbers(book, visit, rng):
    model = load_model(book.folder / "models/owc.json")
    page, flags = visit(book.url + "explorer.html"), set()
    for trial in range(40):
        page.select_option("#explorer select", str(rng.integers(9)))
        for name in {"K", *rng.choice(["B", "d", "D", "theta"], trial % 3)}:
            slider = page.locator(f"#slider-{name}")
            low, high, step = (float(slider.get_attribute(key)) for key in ("min", "max", "step"))
            slider.fill(f"{low + step * rng.integers(round((high - low) / step) + 1):g}")
        case = page.evaluate(
            "Object.fromEntries([...document.querySelectorAll('#explorer input')]"
            ".map(slider => [slider.id.slice(7), slider.valueAsNumber]))"
        )
        shown = [float(data.get_attribute("value")) for data in page.locator("data").all()]
        *wanted, flag = model.predict(pd.DataFrame([case])).iloc[0]
        assert shown == pytest.approx(wanted, abs=1e-10)
        # The warning is for the whole curve, and so for its ends too.
        ends = pd.DataFrame([case | {"K": K} for K in (0.85, 3.57)])
        flag |= model.predict(ends)["extrapolated"].any()
        assert ("Outside" in page.inner_text(STATUS)) == flag
        flags.add(flag)
    assert flags == {True, False}
    assert page.faults == []


def test_the_curve_and_measurements_follow_the_design_without_a_server(book, visit):
    page = visit((book.folder / "explorer.html").as_uri())
    curve = page.locator("#explorer .curve")
    before = curve.get_attribute("points")
    assert page.locator("#explorer .measured circle").count() == 14
    page.fill("#slider-B", "0.6")
    assert curve.get_attribute("points") != before
    assert "Between" in page.inner_text(STATUS)
    assert page.locator("#explorer .measured circle").count() == 0


def test_the_filter_shows_the_rows_of_the_csv_without_a_server(book, visit):
    claims = pd.read_csv(book.folder / "claims.csv")
    claims.index = claims["paper"] + "-" + claims["id"]
    page = visit((book.folder / "ledger.html").as_uri() + "?paper=sfravara2024")

    def shown():
        return set(
            page.locator(".wecfit-ledger tr[id]:visible").evaluate_all("r => r.map(x => x.id)")
        )

    assert shown() == set(claims.query("paper == 'sfravara2024'").index)
    page.select_option("[name=verdict]", "erratum")
    assert shown() == set(claims.query("paper == 'sfravara2024' and verdict == 'erratum'").index)
    page.select_option("[name=paper]", "")
    page.reload()
    assert shown() == set(claims.query("verdict == 'erratum'").index)
    page.fill("[name=text]", "eq26-crossing")
    assert shown() == {"wang2021-eq26-crossing"}
    page.evaluate("location.hash = 'tenekedjiev2021-op1-r2'")
    page.locator("#tenekedjiev2021-op1-r2").wait_for()
    assert shown() == set(claims.index)
    assert page.faults == []
