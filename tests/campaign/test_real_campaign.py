import csv
import shutil

import pytest
import yaml
from campaigns import configure, numbers_of, row, table
from pytest import approx

pytestmark = pytest.mark.xdist_group("real")
KGF = 9.80665e-3
# Side +, by an independent implementation.
INDEPENDENT = {
    "No3a": (3.15, 5.25),
    "No3b": (3.92, 6.43),
    "No4b": (7.44, 11.23),
    "No6a": (5.06, 7.16),
    "No7a": (9.07, 13.74),
    "AS1M2": (2.71, 4.47),
    "AS1C2": (3.03, 5.13),
    "AS2M2": (4.59, 8.23),
    "AS2C1": (5.34, 8.16),
    "SPC1": (26.6, 41.2),
}


@pytest.fixture(scope="module")
def real(lab_data, tmp_path_factory):
    root = tmp_path_factory.mktemp("real")
    for path in (lab_data / "campaign/raw").glob("*/*"):
        (root / "raw" / path.parent.name).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, root / "raw" / path.parent.name / path.name)
    config = yaml.safe_load((lab_data / "campaign/config/config.yaml").read_text(encoding="utf-8"))
    mix = {"parts": [{"series": "mud-4"}, {"series": "mud-5"}], "tested": "mud-7"}
    configure(root, **config, mixes={"both": mix})
    return numbers_of(root)


def test_every_record_is_read_and_every_series_rated_or_flagged(real):
    assert table(real, "problems") == []
    assert len(table(real, "specimens", rated="yes")) == 26
    verdicts = table(real, "series", quantity="P0")
    assert len(verdicts) == 10
    assert all(r["value"] or r["flags"] for r in verdicts)


def test_peaks_and_loads_at_1_120_are_the_published_ones(real, lab_data):
    with (lab_data / "published/walls.csv").open(encoding="utf-8") as file:
        for published in csv.DictReader(file):
            ours = row(real, "specimens", specimen=published["specimen"], side=published["side"])
            misprint = (published["specimen"], published["side"]) == ("No2a", "-")  # logged as 350
            assert ours["P_peak"] / KGF == approx(float(published["peak_kgf"]) - misprint)
            assert ours["P_at_1/120"] / KGF == approx(float(published["load_at_1_120_kgf"]), rel=0.15)
    assert [r["P_peak"] for r in table(real, "specimens", specimen="SPC1")] == [51.41, 52.46]


@pytest.mark.parametrize("name", INDEPENDENT)
def test_py_and_pu_agree_with_an_independent_implementation(real, name):
    ours = row(real, "specimens", specimen=name, side="+")
    assert (ours["Py"], ours["Pu"]) == approx(INDEPENDENT[name], rel=0.05)


def test_the_curves_that_support_no_yield_point_get_none(real):
    rows = table(real, "specimens", side="+")
    assert {r["specimen"] for r in rows if r["Py"] is None} == {"No1a", "No5b", "AS1M1_2"}
    assert {r["specimen"] for r in rows if "limited" in r["flags"]} == {"No1a", "No1b", "No2a", "No2b"}


def test_plaster_plus_brace_peaks_a_little_above_the_wall_with_both(real):
    # The plaster's published peak, plus the brace's logged load at that angle.
    for pair, by_hand, published in (("a", 1367 + 320, 1537), ("b", 1302 + 421, 1678)):
        summed, tested = (row(real, "mixes", specimen=pair, method=method) for method in ("A", "tested"))
        assert (summed["Pmax"] / KGF, tested["Pmax"] / KGF) == approx((by_hand, published), rel=0.005)
        assert summed["Py"] or "no-yield-point" in summed["flags"]
    assert row(real, "mixes", specimen="b", method="B")["flags"] >= {"no-yield-point"}
