from math import log

import numpy as np
import pytest
import synthetic
from campaigns import add_series, configure, numbers_of, put, row, table
from pytest import approx

from shiguchi.curves.polyline import Curve
from shiguchi.rating.standards import astm_e2126, en_12512, en_14358, en_26891
from shiguchi.reporting.tables.standards import standard_tables
from shiguchi.results.series import Series

WORKED = Curve(*synthetic.WORKED)
PEAKS = (6.0, 6.1, 5.9, 6.05, 5.95, 6.2)


def curve(*points):
    return Curve(*np.array(points, dtype=float).T)


def preloaded(top=4.0, creep=0.1):
    """F = 10(1 − e^(−v/3)), held at `top` while it creeps, unloaded to 1 kN, and loaded on to 20 mm."""
    turn = -3 * log(1 - top / 10)
    first, rest = np.linspace(0, turn, 200), np.linspace(turn, 20, 2000)
    loop_d, loop_p = turn + creep + np.array([0, -0.4, 0]), [top, 1, top]
    rows = np.linspace(0, 2, 101)
    d = np.concatenate([first, np.interp(rows, range(3), loop_d), rest + creep])
    p = [10 * (1 - np.exp(-first / 3)), np.interp(rows, range(3), loop_p), 10 * (1 - np.exp(-rest / 3))]
    return d, np.concatenate(p)


def three_cycles(minus=1.0):
    """To the worked curve at each amplitude. The third cycle carries 1 % less for each mm of amplitude."""
    tips = [(0.0, 0.0)]
    for amplitude in (2, 6, 16, 26):
        for share in (1, 1 - amplitude / 200, 1 - amplitude / 100):
            load = share * WORKED.load_at(amplitude)
            for sign, scale in ((1, 1), (-1, minus)):
                reached = [(d, p) for d, p in synthetic.WORKED.T if 0 < d < amplitude and share == 1][-1:]
                tips += [(sign * d, sign * scale * p) for d, p in (*reached, (amplitude, load))]
                tips += [(sign * 0.5 * amplitude, 0), (0, 0)]
    rows = np.arange(20 * len(tips) - 19) / 20
    return tuple(np.interp(rows, range(len(tips)), column) for column in np.transpose(tips))


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("standards")
    add_series(root, "plain", [peak / 10 for peak in (*PEAKS, 3)])
    add_series(root, "two", [1, 1.1])
    synthetic.write(root / "raw/held/held-1.csv", *preloaded())
    synthetic.write(root / "raw/short/short-1.csv", *preloaded(top=3.9))
    synthetic.write(root / "raw/cyclic/cyclic-1.csv", *three_cycles(minus=0.8))
    put(root, "raw/table/table.csv", "specimen,Pmax (kN)\n" + "".join(f"t{p},{p}\n" for p in PEAKS))
    series = {
        "*": {"also": ["en-14358", "en-26891", "en-12512", "astm-e2126"]},
        "plain": {"exclude": {"plain-7": "a knot"}},
        "cyclic": {"accept": {"other-side": "side − is weaker on purpose"}},
        "held": {"f_est": 10},
        "short": {"f_est": 10},
        "table": {"form": "table"},
    }
    configure(root, series=series)
    return numbers_of(root)


def rated(root, standard, **where):
    rows = table(root, "standards", standard=standard, **where)
    return {r["quantity"]: r["value"] for r in rows}, set().union(*(r["flags"] for r in rows))


def test_the_table_has_the_promised_columns(root):
    assert " ".join(table(root, "standards")[0]) == "series specimen standard quantity unit value flags"
    assert row(root, "standards", series="held", quantity="ks")["unit"] == "kN/mm"


def test_a_characteristic_value_takes_the_scatter_as_at_least_five_per_cent(root):
    values, flags = rated(root, "en-14358", series="plain")
    assert values == approx({"Pmax_k": 5.365, "Py_k": 5.365 * 0.610811, "Fmax_k": 5.365 * 0.98}, rel=2e-4)
    assert flags == {"excluded"}


def test_a_wider_scatter_counts_as_it_is():
    # The logarithms are 0.9, 1 and 1.1, and k = 25.5/8.1.
    assert log(en_14358.characteristic(np.exp([0.9, 1, 1.1]))) == approx(1 - 0.314815)


def test_what_cannot_be_had_is_blank_and_says_why(root):
    values, flags = rated(root, "en-14358", series="two")
    assert (set(values.values()), flags) == ({None}, {"under-three"})
    values, flags = rated(root, "en-14358", series="table")
    assert (values, flags) == (
        {"Pmax_k": approx(5.365, rel=2e-4), "Py_k": None, "Fmax_k": None},
        {"missing-values", "no-record"},
    )
    values, flags = rated(root, "en-12512", series="table")
    assert (set(values.values()), flags) == ({None}, {"no-record"})


@pytest.mark.parametrize("series", ["held", "short"])
def test_slips_are_those_of_the_first_loading_even_if_the_jack_turned_short(root, series):
    expected = {"v01": 0.3161, "v04": 1.5325, "vi_mod": 1.6219, "ki": 2.610, "ks": 2.466, "Fmax": 9.933}
    assert rated(root, "en-26891", series=series) == (approx(expected, rel=5e-3), set())


def test_with_no_estimate_it_is_pmax_and_a_plain_push_is_flagged(root):
    expected = {"v01": 0.4, "v04": 1.6, "vi_mod": 1.6, "ki": 2.5, "ks": 2.5, "Fmax": 9.8}
    assert rated(root, "en-26891", specimen="two-1") == (approx(expected), {"other-loading"})
    mean = row(root, "standard_means", series="two", quantity="ks")
    assert (mean["n"], mean["mean"]) == (2, approx(2.625))


def test_an_estimate_that_was_never_neared_gives_no_modulus():
    found = en_26891.rate(WORKED, WORKED.load, 30, 15)
    assert (found.values["v01"], found.values["ks"]) == (approx(1.2), None)
    assert "estimate-off" in found.flags


def test_ductility_and_the_greatest_impairment_before_failure(root):
    # 2.5 v meets the tangent at (6, 8), 5.5 + 2.5 v/6, at 2.64 mm. The cycles at 26 mm are past Vu.
    expected = {"Vy": 2.64, "Vu": 22.6667, "D": 8.5859, "impairment": 0.16}
    assert rated(root, "en-12512", series="cyclic") == (approx(expected, rel=1e-3), set())
    values, flags = rated(root, "en-12512", specimen="two-1")
    assert (values["D"], values["impairment"], flags) == (approx(8.5859, rel=1e-4), None, {"other-loading"})


def test_the_ultimate_slip_is_at_most_30_mm_and_a_record_that_ends_sooner_is_flagged():
    long, short = (curve((0, 0), (2, 6), (end, 10)) for end in (50, 20))
    found = [en_12512.rate(each, [], False, 30) for each in (long, short)]
    assert [(each.values["Vu"], "no-fall" in each.flags) for each in found] == [(30, False), (20, True)]


def test_a_step_of_two_cycles_is_not_the_standards_loading():
    tips = [(1, 2.5), *[(6, 8)] * 3, *[(12, 9)] * 3, (18, 9)]
    assert en_12512.rate(WORKED, [tips], True, 30).flags == ()
    assert en_12512.rate(WORKED, [tips[:4] + tips[5:]], True, 30).flags == ("other-loading",)


def test_fine_steps_are_not_taken_for_repeats():
    tips = [(amplitude, load) for amplitude in range(1, 17) for load in (10, 9, 8 if amplitude == 15 else 9)]
    assert en_12512.rate(WORKED, [tips], True, 30).values["impairment"] == approx(0.2)


def test_the_eeep_curve_is_of_the_only_side_or_of_the_mean_envelope(root):
    expected = {"Ke": 2.5, "Pyield": 8.645, "du": 22.67, "D": 6.555}
    assert rated(root, "astm-e2126", specimen="two-1") == (approx(expected, rel=2e-4), {"other-loading"})
    mean = expected | {"Ke": 0.9 * 2.5, "Pyield": 0.9 * 8.645}
    assert rated(root, "astm-e2126", series="cyclic") == (approx(mean, rel=2e-3), set())


def two_sided(root, name, plus, minus, series):
    """One loop to each amplitude of 1 mm, on each side as far as its curve goes."""
    tips = [(0.0, 0.0)]
    for amplitude in range(1, int(max(plus.end, minus.end)) + 1):
        for sign, side in ((1, plus), (-1, minus)):
            if amplitude <= side.end:
                before = [(amplitude - 1, side.load_at(amplitude - 1))] if amplitude > 1 else []
                tips += [(sign * d, sign * p) for d, p in (*before, (amplitude, side.load_at(amplitude)))]
                tips += [(sign * 0.5 * amplitude, 0), (0, 0)]
    rows = np.arange(5 * len(tips) - 4) / 5
    logged = [np.interp(rows, range(len(tips)), column) for column in np.transpose(tips)]
    for each in series:
        synthetic.write(root / f"raw/{each}/{name}.csv", *logged)
    configure(root, series=series)
    return numbers_of(root)


def test_the_weaker_side_after_en_12512_is_the_less_ductile_one(tmp_path):
    # Side − is stronger, and falls to 0.8 × 10.5 at 10.35 mm.
    # 2.5 v meets the tangent through (10, 10.5) at 3.04 mm.
    brittle = curve((0, 0), (2, 5), (6, 8), (10, 10.5), (11, 4.5), (13, 2))
    two_sided(tmp_path, "s", WORKED, brittle, {"j": {"side": "weaker", "also": "en-12512"}})
    values, _ = rated(tmp_path, "en-12512")
    assert [values[name] for name in ("Vy", "Vu", "D")] == approx([3.04, 10.35, 3.405], rel=0.005)


@pytest.mark.parametrize("side", [None, "weaker", "mean"])
def test_the_series_limit_does_not_choose_the_sides_of_astm_e2126(tmp_path, side):
    # Side − passes the limit of 12 mm and is stopped, so side + alone counts: the worked curve.
    stopped = curve((0, 0), (2, 4.8), (6, 7.7), (14, 9.2))
    two_sided(tmp_path, "s", WORKED, stopped, {"j": {"side": side, "limit": 12, "also": "astm-e2126"}})
    assert rated(tmp_path, "astm-e2126")[0]["D"] == approx(6.555, rel=0.01)


def test_an_open_question_on_the_series_flags_its_means(tmp_path):
    add_series(tmp_path, "a", [1, 1.02, 3, 3.05])
    configure(tmp_path, series={"a": {"also": "en-26891"}})
    assert "open-question" in row(numbers_of(tmp_path), "standard_means", quantity="ks")["flags"]
    configure(tmp_path, series={"a": {"also": "en-26891", "accept": {"two-groups": "two timbers"}}})
    assert "open-question" not in row(numbers_of(tmp_path), "standard_means", quantity="ks")["flags"]


def test_where_no_equal_area_exists_the_yield_load_is_085_of_the_peak():
    found = astm_e2126.rate(curve((0, 0), (4, 4), (5, 10)), False)  # 2A/Ke = 30, over Δu² = 25
    assert (found.values["Pyield"], "eeep-fallback" in found.flags) == (approx(8.5), True)


def test_the_report_gets_one_table_a_standard():
    def line(specimen, quantity, value, flags=""):
        keys = {"standard": "en-12512", "specimen": specimen, "quantity": quantity, "unit": "mm"}
        return keys | {"value": value, "mean": value, "cv": 0.1, "flags": flags}

    rows = (line("a", "Vy", 2), line("a", "Vu", 20), line("b", "Vy", 4, "no-fall"), line("b", "Vu", 30))
    tables = {"standards": rows, "standard_means": (line("", "Vy", 3), line("", "Vu", 25))}
    ((shown, _),) = standard_tables(Series("s", tables=tables))
    assert str(shown.caption).endswith("after EN 12512")
    assert [(str(name), *rest) for name, *rest in shown.rows] == [
        ("a", 2, 20, ()),
        ("b", 4, 30, ("no-fall",)),
        ("Mean", 3, 25, ()),
    ]
