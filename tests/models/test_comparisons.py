"""Comparisons of series that are built here, to show what reaches the rows."""

import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from models.samples import DOWELS, FLOOR, PLYWOOD, TENON, TRUSS, rows, run
from pydantic import ValidationError

from shiguchi.config.comparisons import ComparisonSettings
from shiguchi.curves.polyline import Curve
from shiguchi.models.amounts import parse_amount
from shiguchi.quantities import Quantity
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import InputError

GIVEN = {"model": "given", "series": "s", "parameters": {"values": {"Pmax": "10000 N"}}}
LINE = Curve(np.array([0.0, 0.04]), np.array([0.0, 2.0]))

COLUMNS = {
    "comparisons": (
        *("comparison", "model", "case", "quantity", "unit", "measured", "predicted", "ratio", "flags"),
        *("series", "specimen", "printed", "printed_max", "assumed", "inferred"),
    ),
    "comparison_summary": ("comparison", "model", "case", "quantity", "n", "ratio_mean", "ratio_cv", "flags"),
}


def table(units=None, **columns):
    rows = zip(*columns.values(), strict=True)
    specimens = (
        Specimen(f"s{i}", "", "+", dict(zip(columns, row, strict=True))) for i, row in enumerate(rows, 1)
    )
    return Series(
        "s", "table", "joint", units=dict.fromkeys(columns, "kN") | (units or {}), specimens=tuple(specimens)
    )


def changed(series, index, **changes):
    specimens = (replace(s, **changes) if i == index else s for i, s in enumerate(series.specimens))
    return replace(series, specimens=tuple(specimens))


def test_each_specimen_gets_a_ratio_and_the_case_their_mean_and_cv():
    study = run(GIVEN, table(Pmax=[9, 12, 15]))
    assert [row["ratio"] for row in rows(study, "Pmax")] == pytest.approx([0.9, 1.2, 1.5])
    [summary] = study.tables["comparison_summary"]
    assert (summary["n"], summary["ratio_mean"], summary["ratio_cv"]) == pytest.approx((3, 1.2, 0.25))
    assert {name: tuple(found[0]) for name, found in study.tables.items()} == COLUMNS


def test_a_series_of_statistics_keeps_its_n_and_cv():
    study = run(GIVEN, Series("s", "table", "joint", quantities=(Quantity("Pmax", "kN", 6, 12.0, 0.15),)))
    [summary] = study.tables["comparison_summary"]
    assert (summary["n"], summary["ratio_mean"], summary["ratio_cv"]) == pytest.approx((6, 1.2, 0.15))


def test_doubts_about_the_tests_reach_the_summary():
    series = changed(table(Pmax=[9, None, 15, 99]), 0, flags=("limited",))
    study = run(GIVEN, replace(changed(series, 3, rated=False), flags=("incomplete",), synthetic=True))
    [summary] = study.tables["comparison_summary"]
    assert (summary["n"], summary["ratio_mean"]) == pytest.approx((2, 1.2))
    assert set(summary["flags"].split(";")) == {"missing-values", "limited", "incomplete"} == set(study.flags)
    assert "Left out, as in series s: s4." in map(str, study.notes)
    assert study.synthetic
    assert all(chart.synthetic for chart in study.charts)


def test_a_prediction_needs_no_test():
    settings = {"model": "glued-dowels", "parameters": DOWELS}
    [row] = rows(run(settings), "Mmax")
    assert ComparisonSettings(**settings).series_names == ()
    assert (row["measured"], row["ratio"], row["predicted"]) == (None, None, pytest.approx(1.9346, abs=1e-4))


def test_a_case_overrides_a_value_and_its_basis():
    known = {key: value for key, value in DOWELS.items() if key != "edge_distance_mm"}
    cases = {"guess": {}, "known": {"parameters": {"edge_distance_mm": 24}}}
    study = run(
        {"model": "glued-dowels", "parameters": known, "assumed": {"edge_distance_mm": 38}, "cases": cases}
    )
    assert [(row["predicted"], row["assumed"], row["flags"]) for row in rows(study, "Mmax")] == [
        (pytest.approx(1.4712, abs=1e-4), "edge_distance_mm", "sill-crushing;assumed-input"),
        (pytest.approx(1.9346, abs=1e-4), "", ""),
    ]
    assert "assumed" in str(study.charts[0].caption)


@pytest.mark.parametrize(
    ("printed", "flags"),
    [("10.0 kN", ""), ("1,020 kgf", ""), ("9–11 kN", ""), ("10.2 kN", "differs-from-print")],
)
def test_a_printed_value_is_marked_only_beyond_its_rounding(printed, flags):
    assert (
        rows(run(GIVEN | {"printed": {"c": {"Pmax": printed}}}, table(Pmax=[9])), "Pmax")[0]["flags"] == flags
    )


@pytest.mark.parametrize("text", ["1,5 kN", "0,500 kN", "1 500 N", "about 3", ""])
def test_an_ambiguous_number_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        parse_amount(text)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameters": {"value": {}}}, 'Did you mean "values"'),
        ({"parameters": {"values": {"Pmx": "1 kN"}}}, 'Did you mean "Pmax"'),
        ({"parameters": {"values": {"Pmax": "10 mm"}}}, "cannot be converted"),
        ({"parameters": {"values": {"Pmax": 10}}}, "cannot be converted"),
        ({"assumed": {"values": {"Pmax": "1 kN"}}}, "only one of"),
        ({"where": {"specimen": "s11"}}, 'Did you mean "s1"'),
        ({"printed": {"c": {"Pmx": "1 kN"}}}, 'Did you mean "Pmax"'),
        ({"model": "glued-dowels", "parameters": DOWELS}, 'the model needs "kN·m"'),
        ({"model": "space-truss", "parameters": TRUSS | {"gauges": {"T2-2": ["d1"]}}}, "table of stages"),
        ({"model": "pegged-tenon", "parameters": TENON}, "whole rated series"),
    ],
)
def test_a_mistake_is_an_error_that_says_what_to_do(changes, words):
    with pytest.raises(InputError, match=words):
        run(GIVEN | changes, table(Pmax=[9]))


def test_a_series_with_nothing_to_compare_is_an_error():
    with pytest.raises(InputError, match="none of the values"):
        run({"model": "glued-dowels", "series": "s", "parameters": DOWELS}, table(strength=[9]))


def test_a_word_among_the_numbers_is_an_error():
    series = changed(table({"Pmax": "kN·m"}, Pmax=[2]), 0, labels={"theta": "0.04?"})
    with pytest.raises(InputError, match='"theta" must hold only numbers'):
        run({"model": "glued-dowels", "series": "s", "parameters": DOWELS}, series)


def test_an_unknown_model_suggests_the_nearest():
    with pytest.raises(ValidationError, match='Did you mean "glued-dowels"'):
        ComparisonSettings(model="glued-dowel")


def test_the_settings_import_no_model():
    code = "import sys, shiguchi.config.comparisons; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "shiguchi.models"} & set(loaded.split())


@pytest.mark.parametrize(
    ("limit", "flags", "expected"),
    [(3.0, (), ""), (2.7, (), "below-allowable"), (None, ("missing-values",), "missing-values")],
)
def test_a_tenon_is_compared_with_its_lower_limit(limit, flags, expected):
    quantities = tuple(Quantity(name, "kN", 6, 6.0, value=limit, flags=flags) for name in ("Py", "P0"))
    study = run(
        {"model": "pegged-tenon", "series": "s", "parameters": TENON},
        Series("s", "table", quantities=quantities),
    )
    [row] = rows(study, "Py_lower")
    assert (row["measured"], row["predicted"], row["flags"]) == (limit, pytest.approx(2.754), expected)


@pytest.mark.parametrize(
    ("side", "left", "right", "axis"),
    [("+", -40, 60, 40), ("-", 60, -40, 40), ("+", 40, 60, None)],
    ids=["+", "-", "one gauge reversed"],
)
def test_two_gauges_give_the_neutral_axis(side, left, right, axis):
    def channels(_, spec):
        turn = np.array([0, 1, 2, 3, 1, 4]) / 100
        reading = turn * {"left": left, "right": right}[spec["displacement"]["column"]] if spec else turn
        return {
            "s1": SimpleNamespace(displacement=reading, load=float(f"{side}50") * turn, rows=np.arange(6))
        }

    series = changed(table({"Pmax": "kN·m"}, Pmax=[2]), 0, envelope=LINE, side=side)
    parameters = DOWELS | {"gauges": {"compressed": "left", "lifted": "right", "apart_mm": 100}}
    [row] = rows(
        run({"model": "glued-dowels", "series": "s", "parameters": parameters}, series, channels=channels),
        "lambda",
    )
    assert (row["measured"], row["flags"]) == (pytest.approx(axis), "" if axis else "axis-outside")


def test_regression_serves_any_covariate_and_names_the_specimen_it_lacks():
    series = table({"density": "kg/m³"}, density=[300, 400, 500, 600, None], Py=[3, 4, 5, 6, 1])
    study = run(
        {
            "model": "regression",
            "series": "s",
            "parameters": {"x": "density", "y": ["Py"], "at": {"light": 250}},
        },
        series,
    )
    [row] = rows(study, "Py_light")
    assert (row["predicted"], row["flags"]) == (pytest.approx(2.5), "extrapolated;missing-values")
    assert rows(study, "Py_slope")[0]["unit"] == "kN/(kg/m³)"
    assert any("s5" in str(note) for note in study.notes)


def test_a_load_past_buckling_is_flagged():
    # The diagonals take 0.3526 of the load and buckle at 4,180 kgf: 116.3 kN in all.
    for load, flags in ((116, ()), (117, ("buckling",))):
        assert (
            run(
                {"model": "space-truss", "parameters": TRUSS | {"buckling_length_mm": 984, "load_kn": load}}
            ).flags
            == flags
        )


def test_a_floor_says_what_is_overstressed_and_what_was_not_checked():
    plywood = PLYWOOD | {"nail_spacing_mm": 150, "allowable_mpa": None}
    study = run({"model": "diaphragm", "parameters": {"plywood": plywood, "nail_kn": 0.4, "floor": FLOOR}})
    found = {name: rows(study, name)[0]["flags"] for name in ("nail", "panel", "flange")}
    assert found == {"nail": "overstressed", "panel": "unchecked", "flange": ""}
    assert rows(study, "nail")[0]["predicted"] == pytest.approx(4 * 1.8 / 13)


def test_a_tested_diaphragm_is_compared_by_its_length():
    parameters = {"plywood": PLYWOOD, "nail_kn": 0.4, "tested_length_mm": 1800}
    series = Series("s", "table", "wall", quantities=(Quantity("P0", "kN", 3, value=9.5),))
    [row] = rows(run({"model": "diaphragm", "series": "s", "parameters": parameters}, series), "P0")
    assert row["ratio"] == pytest.approx(9.5 / (19 * 0.4))


def test_the_report_gives_inputs_in_words_and_units_not_by_their_keys():
    study = run({"model": "pegged-tenon", "parameters": TENON | {"observed": ["peg", "tenon-shear"]}})
    shown = {str(label): (str(value), unit) for label, value, unit, *_ in study.report_tables[-1].rows}
    assert shown["Splitting constant of the sill Cr"] == ("8", "N/mm^1.5")
    assert shown["Thickness of the tenon l"] == ("30", "mm")
    assert shown["Failure modes seen in the tests"] == ("Peg yield, Tenon shear", "")
