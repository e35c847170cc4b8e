"""`sheathed-wall` from files and config to its rows. The values are those of the reference wall."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from campaigns import add_series, configure, numbers_of, put, row, table
from models.samples import rows, run
from pytest import approx
from synthetic import write

from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config
from shiguchi.models.sheathed_wall.fastener import fastener_of
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.models.sheathed_wall.wall import whole_curve
from shiguchi.text import InputError

NAIL = np.array([(0, 0), (0.5, 0.40), (2, 0.70), (6, 0.95), (12, 1.05), (20, 0.84), (30, 0)]).T
NAIL = np.array([slips := np.linspace(0, 30, 121), np.interp(slips, *NAIL)])
SHEET = {"width_mm": 910, "height_mm": 2730, "pitch_mm": 150, "edge_mm": 10}
WALL = {"height_mm": 2730, "length_mm": 910, "thickness_mm": 12, "shear_modulus_mpa": 400, "sheets": [SHEET]}
GIVEN = {"strength_kn": 1.13, "yield_slip_mm": 2.3, "ultimate_slip_mm": 17, "stiffness_kn_per_mm": 0.483}
REFERENCE = {"Pmax": 7.038, "Py": 3.897, "Pu": 6.428, "du": 0.0453, "multiplier": 2.185}
REFERENCE |= {"Py_formula": 5.729, "Pu_formula": 6.439, "mu_formula": 7.17, "multiplier_formula": 2.637}


def analysed(root, **settings):
    configure(root, series=settings)
    return [analyse(job.task, root)[0] for job in Plan(root, load_config(root)).series.values()]


def wall(*series, tested=None, where=None, **parameters):
    settings = {"model": "sheathed-wall", "parameters": WALL | {"pitches_mm": []} | parameters}
    settings |= {"fastener_series": "nail" if series else None, "series": tested, "where": where or {}}
    return run(settings, *series)


def predicted(study, *names):
    return {name: rows(study, name)[0]["predicted"] for name in names or REFERENCE}


def flags(study, quantity="Pmax"):
    return set(rows(study, quantity)[0]["flags"].split(";")) - {"", "too-few"}


@pytest.fixture(scope="module")
def nails(tmp_path_factory):
    add_series(root := tmp_path_factory.mktemp("nails"), "nail", curve=NAIL)
    return analysed(root, nail={"fasteners": 1})


def test_a_campaign_with_no_wall_test_gives_the_reference_wall_for_one_fastener(tmp_path):
    add_series(tmp_path, "nail", (3900, 4000, 4100), NAIL * [[0.1], [1]], "Slip (cm),Load (N)")
    entry = {"model": "sheathed-wall", "fastener_series": "nail", "parameters": WALL | {"pitches_mm": [75]}}
    configure(tmp_path, series={"nail": {"fasteners": 4}}, comparisons={"wall": entry})
    found = {r["quantity"]: r["predicted"] for r in table(numbers_of(tmp_path), "comparisons")}
    assert {name: found[name] for name in REFERENCE} == approx(REFERENCE, rel=3e-3)
    assert found["Pa_formula"] == approx(2.637 * 1.96 * 0.91, rel=1e-3)
    assert 1.7 < found["multiplier_at_75"] / found["multiplier"] < 2
    assert row(tmp_path, "comparisons", quantity="K")["unit"] == "kN/rad"
    assert table(tmp_path, "series", quantity="multiplier") == []


def test_sheets_and_faces_add_up(nails):
    study = wall(*nails, length_mm=1820, faces=2, sheets=[SHEET, SHEET])
    expected = {"Pmax": 4 * 7.038, "du": 0.0453, "multiplier": 2 * 2.185, "multiplier_formula": 2 * 2.637}
    assert predicted(study, *expected) == approx(expected, rel=3e-3)


def test_two_slips_in_series_are_halved(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL * [[2], [1]])
    study = wall(*analysed(tmp_path, nail={"limit": 60}), slips_in_series=2)
    assert predicted(study) == approx(REFERENCE, rel=3e-3)
    assert flags(study) == {"fasteners-not-given"}


@pytest.mark.parametrize("keys", [{}, {"side": "weaker"}])
def test_the_30_mm_limit_is_on_the_slip_of_one_fastener(tmp_path, keys):
    slip, load = NAIL * [[2], [1]]
    back = np.linspace(60, 0, 30)
    d, p = np.concatenate([slip, back, -slip]), np.concatenate([load, 0 * back, -1.1 * load])
    write(tmp_path / "raw/nail/a.csv", *((d, p) if keys else (slip, load)))
    (series,) = analysed(tmp_path, nail=keys)
    assert series.quantity("du").mean == approx(30)  # the series keeps its own results
    assert predicted(wall(series, slips_in_series=2)) == approx(REFERENCE, rel=5e-3)


def test_an_engineers_values_stay_when_two_slips_are_fitted_to_60_mm(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL * [[2], [1]])
    own = {"specimens": {"nail-1": {"Py": 0.8, "du": 28, "reason": "the sill split"}}}
    usual, farther = (analysed(tmp_path, nail=own | limit) for limit in ({}, {"limit": 60}))
    assert predicted(wall(*usual, slips_in_series=2)) == approx(predicted(wall(*farther, slips_in_series=2)))


def test_a_double_shear_specimen_gives_the_same_wall_and_the_report_says_what_one_fastener_is(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL * [[1], [6]])
    study = wall(*analysed(tmp_path, nail={"fasteners": 3}), shear_planes=2)
    assert predicted(study) == approx(REFERENCE, rel=3e-3)
    said = "3 fastener(s) with 2 shear plane(s) each, so its load is divided by 6"
    assert any(said in str(note) for note in study.notes)


@pytest.mark.parametrize(
    ("slip", "load", "unit"), [(1, 1000, "N"), (1, 102, "kgf"), (0.1, 1, "cm"), (1 / 25.4, 1, "in")]
)
def test_tests_in_another_unit_are_flagged_with_that_unit(tmp_path, slip, load, unit):
    add_series(tmp_path, "nail", curve=NAIL * [[slip], [load]])
    study = wall(*analysed(tmp_path, nail={"fasteners": 1}))
    assert "unusual-fastener" in flags(study) & flags(study, "Pa_formula")
    assert any(f"If the number is in {unit}," in str(note) for note in study.notes)


def test_an_excluded_fastener_stays_out_and_an_open_question_carries_over(tmp_path):
    add_series(tmp_path, "nail", (0.99, 1.01, 3), NAIL)
    assert "open-question" in flags(wall(*analysed(tmp_path, nail={"fasteners": 1})), "Pa_formula")
    study = wall(*analysed(tmp_path, nail={"fasteners": 1, "exclude": {"nail-3": "another nail"}}))
    assert predicted(study) == approx(REFERENCE, rel=3e-3)
    assert flags(study) == {"excluded"}


def test_an_engineers_early_du_ends_the_curve(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL)
    own = {"nail-1": {"du": 10, "reason": "the sill split"}}
    study = wall(*analysed(tmp_path, nail={"fasteners": 1, "specimens": own}))
    assert flags(study) == {"overridden", "fastener-data-end"}
    assert 0.02 < predicted(study)["du"] < 0.03  # 10 mm over a lever of about 430 mm, and the sheet's shear


@pytest.mark.parametrize(("limit", "slips"), [(12, 1), (24, 2)])
def test_what_lies_beyond_a_limit_that_was_set_is_not_used(tmp_path, limit, slips):
    jig = 2 * np.clip(NAIL[0] - 12, 0, 1)  # it bears from the nail's peak on
    add_series(tmp_path, "nail", curve=(slips * NAIL[0], NAIL[1] + jig))
    study = wall(*analysed(tmp_path, nail={"fasteners": 1, "limit": limit}), slips_in_series=slips)
    assert 0.95 * REFERENCE["Pmax"] < predicted(study)["Pmax"] < REFERENCE["Pmax"]
    assert "fastener-data-end" in flags(study)
    assert any("12 mm, at the limit" in str(note) for note in study.notes)


def test_a_dip_that_the_engineer_took_for_no_failure_is_none_in_the_wall(tmp_path):
    load = np.interp(NAIL[0], [0, 1, 4, 5, 13, 14, 22, 30], [0, 0.7, 1, 0.6, 0.6, 0.95, 0.95, 0])
    add_series(tmp_path, "nail", curve=(NAIL[0], load))
    own = {"nail-1": {"du": 23, "reason": "the clamp slipped"}}
    plain, set_by_hand = (wall(*analysed(tmp_path, nail=keys)) for keys in ({}, {"specimens": own}))
    assert predicted(plain)["du"] < 0.02 < 0.04 < predicted(set_by_hand)["du"]


@pytest.mark.parametrize(("side", "plus", "minus"), [("weaker", 1.2, 1), ("mean", 1.1, 0.9), ("-", 2, 1)])
def test_the_rated_side_is_used(tmp_path, side, plus, minus):
    back = np.linspace(30, 0, 30)
    d = np.concatenate([NAIL[0], back, -NAIL[0]])
    write(tmp_path / "raw/nail/a.csv", d, np.concatenate([plus * NAIL[1], 0 * back, -minus * NAIL[1]]))
    assert predicted(wall(*analysed(tmp_path, nail={"side": side}))) == approx(REFERENCE, rel=5e-3)


@pytest.mark.parametrize(
    "text",
    [
        "specimen,K (N/mm),dv (mm),du (mm),Pu (N)\na,900,2.2,16,2200\nb,1032,2.4,18,2320",
        "quantity,unit,mean,cv,n\nK,kN/mm,0.966,0.1,6\ndv,mm,2.3,0.1,6\ndu,cm,1.7,0.1,6\nPu,kN,2.26,0.1,6",
    ],
)
def test_a_table_of_results_gives_the_closed_form_alone(tmp_path, text):
    put(tmp_path, "raw/nail/results.csv", text)
    study = wall(*analysed(tmp_path, nail={"form": "table", "fasteners": 2}))
    names = ("K0", "My", "mu_formula", "Pa_formula")
    assert predicted(study, *names) == approx(predicted(wall(fastener=GIVEN), *names))
    assert predicted(study, "My")["My"] == approx(910 * 2730 * 0.0067 * 1.13 / 1e3, rel=0.01)
    assert (rows(study, "Pmax"), flags(study, "Pa_formula")) == ([], set())


def test_tests_stand_beside_it_without_their_alpha(tmp_path, nails):
    head = "specimen,Py (kN),Pmax (kN),Pu (kN),Ds,P_at_1/150 (kN),P_at_1/120 (kN)\n"
    put(tmp_path, "raw/walls/w.csv", head + "a,3,7,6,0.3,4,4\nb,4,8,7,0.3,5,5")
    keys = {"form": "table", "length_m": 0.91, "alpha": 0.8, "factor": 1}
    study = wall(*nails, *analysed(tmp_path, walls=keys | {"true_shear": True}), tested="walls")
    assert [r["ratio"] for r in rows(study, "Pmax")] == approx([7 / 7.038, 8 / 7.038], rel=1e-3)
    assert rows(study, "multiplier")[0]["measured"] == approx(3.5 / 1.96 / 0.91)
    assert flags(study) == set()
    others = analysed(tmp_path, walls=keys | {"length_m": 1.82})
    study = wall(*nails, *others, tested="walls", where={"specimen": "a"})
    assert rows(study, "Pa_formula")[0]["measured"] == 3
    assert flags(study) == {"not-true-shear", "other-length"}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"shear_strength_mpa": 0.72}, set()),  # τ = 1.12 × 0.0067 × 1130 / 12 = 0.707
        ({"shear_strength_mpa": 0.70}, {"overstressed"}),
        ({"sheets": [SHEET | {"pitch_mm": 74}]}, {"close-pitch"}),
        ({"sheets": [SHEET | {"pitch_mm": 75}], "faces": 2}, {"above-method-limit"}),
        ({"sheets": [SHEET | {"nailing": "upright-edges"}]}, {"free-edges"}),
        ({"sheets": [SHEET | {"pitch_mm": 600}]}, {"free-edges"}),
        ({"sheets": [SHEET | {"edge_mm": 100}]}, {"free-edges"}),
        ({"sheets": [SHEET | {"pitch_mm": 300}]}, set()),
        ({"length_mm": 1820}, {"partly-sheathed"}),
        ({"sheets": [SHEET | {"nails_mm": [[455, 900], [455, 1800]]}]}, {"inner-nails"}),
        ({"sheets": [SHEET | {"edge_mm": 9}]}, {"near-edge"}),
        ({"sheets": [SHEET | {"nails_mm": [[6, 165]]}]}, {"near-edge"}),
        ({"sheets": [SHEET | {"nails_mm": [[90, y] for y in range(90, 2700, 150)]}]}, {"several-rows"}),
        ({"sheets": [SHEET | {"nails_mm": [[25, y] for y in range(165, 2700, 150)]}]}, {"several-rows"}),
        ({"sheets": [SHEET | {"nails_mm": [[x, 90] for x in range(155, 800, 150)]}]}, {"several-rows"}),
        ({"sheets": [SHEET | {"nails_mm": [[10, y] for y in (1380, 1390, 1400)]}]}, {"close-pitch"}),
        ({"sheets": [SHEET | {"pitch_mm": 75}], "thickness_mm": 4}, {"high-sheet-stress"}),  # τ = 4 MPa
        ({"sheets": [SHEET | {"pitch_mm": 75}], "thickness_mm": 4, "shear_strength_mpa": 6}, set()),
    ],
)
def test_what_lies_outside_the_method_is_flagged(keys, expected):
    assert flags(wall(fastener=GIVEN, **keys), "Pa_formula") == expected


def test_the_closed_form_leaves_out_stud_nails_and_the_curve_counts_them(nails):
    studs = [[x, y] for x in (303, 607) for y in range(85, 2700, 150)]
    study = wall(*nails, sheets=[SHEET | {"nails_mm": studs}])
    assert predicted(study)["multiplier_formula"] == approx(REFERENCE["multiplier_formula"], rel=3e-3)
    assert predicted(study)["Pmax"] > 1.05 * REFERENCE["Pmax"]
    assert (flags(study, "Pa_formula"), flags(study)) == ({"inner-nails"}, set())


def test_nails_on_a_member_across_the_sheet_count():
    study = wall(fastener=GIVEN, sheets=[SHEET | {"nails_mm": [[x, 1365] for x in range(155, 800, 150)]}])
    assert flags(study, "Pa_formula") == set()
    assert predicted(study, "Ixy_1")["Ixy_1"] > 2.9  # 2.86 without them


@pytest.mark.parametrize("pitch", [75, 100, 150])
def test_a_usual_layout_is_not_flagged_when_it_is_given_by_coordinates(pitch):
    places = Parameters(**WALL).at_pitch(pitch).sheets[0].places()
    sheet = {"width_mm": 910, "height_mm": 2730, "nails_mm": [[z.real, z.imag] for z in places.tolist()]}
    assert flags(wall(fastener=GIVEN, sheets=[sheet]), "Pa_formula") == set()


def test_the_edge_distance_is_five_diameters_where_the_diameter_is_known(nails):
    thick = replace(nails[0], diameter_mm=2.75)
    assert flags(wall(thick)) == {"near-edge"}
    assert flags(wall(thick, sheets=[SHEET | {"edge_mm": 13.75}])) == set()


def test_the_flags_of_another_pitch_stay_on_its_rows():
    study = wall(fastener=GIVEN, faces=2, pitches_mm=[50])
    assert flags(study, "multiplier_formula_at_50") == {"close-pitch", "above-method-limit"}
    assert study.flags == ()


def test_nails_by_coordinates_give_the_manuals_first_example():
    places = [[10 + x, 10 + y] for x in (0, 445, 890) for y in (0, 145, 295, 445, 590)]
    study = wall(
        fastener=GIVEN, height_mm=610, sheets=[{"width_mm": 910, "height_mm": 610, "nails_mm": places}]
    )
    assert predicted(study, "Ixy_1")["Ixy_1"] == approx(0.889, abs=5e-4)
    assert flags(study, "Pa_formula") == {"free-edges"}


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ({"count": 2}, "do not fit.*faces"),
        ({"height_mm": 3030}, "do not fit"),
        ({"width_mm": 500, "height_mm": 1400, "count": 2}, "do not fit"),
        ({"edge_mm": 455}, "edge_mm must be less"),
        ({"pitch_mm": 0.15}, "pitch_mm"),
        ({"pitch_mm": None}, "Give pitch_mm"),
        ({"nails_mm": [[920, 10]]}, r"\(920, 10\) is not inside"),
        ({"nails_mm": [[10, 10]]}, r"Two nails are at \(10, 10\)"),
        ({"pitch_mm": None, "edge_mm": None, "nails_mm": [[10, 10], [10, 900]]}, "one line"),
    ],
)
def test_a_layout_that_cannot_be_built_says_why(sheet, message):
    with pytest.raises(InputError, match=message) as error:
        wall(fastener=GIVEN, sheets=[SHEET | sheet])
    assert "or more items" not in str(error.value)


def test_a_missing_or_wrong_series_says_what_is_needed(tmp_path, nails):
    with pytest.raises(InputError, match="Name the fastener's tests"):
        wall()
    with pytest.raises(InputError, match="must hold wall tests"):
        wall(*nails, tested="nail")
    add_series(tmp_path, "nail", curve=NAIL / [[500], [1]], header="Angle (rad),Load (kN)")
    with pytest.raises(InputError, match="must hold load–slip curves"):
        wall(*analysed(tmp_path))


def test_the_figures_show_the_band_the_forces_and_the_pitches(tmp_path):
    add_series(tmp_path, "nail", (0.9, 1, 1.1), NAIL)
    curves, pitches, layout = wall(*analysed(tmp_path), pitches_mm=[150], kind="floor").charts
    band = next(trace for trace in curves.panels[0].traces if trace.mark == "area")
    assert max(band.y) == approx(1.1 * 7.038, rel=2e-3)
    assert str(pitches.panels[0].y.label) == "Floor multiplier"
    assert [trace.y[0] for trace in pitches.panels[0].traces] == approx([2.185, 2.637], rel=3e-3)
    assert sum(len(trace.x) for trace in layout.panels[0].traces if trace.mark == "points") == 50


def test_every_real_screw_gives_a_curve(lab_data, tmp_path):
    shutil.copytree(lab_data / "screws/raw", tmp_path / "raw", copy_function=shutil.copyfile)
    screws = analysed(tmp_path)
    assert len(screws) == 20
    for series in screws:
        fastener = fastener_of(series, Parameters(**WALL))
        assert "unusual-fastener" not in fastener.flags
        curve = whole_curve(Parameters(**WALL), fastener.mean, 1 / 15)
        assert curve.allowable > 0
        plastic = 6.83 * series.quantity("Pmax").mean  # all nails at their peak: Zpxy·Aw / H = 6.83
        assert 0.7 < curve.values["Pmax"] / plastic <= 1
