"""The papers' tables in raw/, through the example's config, against values worked out from the papers."""

from functools import cache
from pathlib import Path

import pytest
from models.samples import KGF

from shiguchi.analysis.comparison import compare
from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.job_cache import pack, value_in
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config

ROOT = Path(__file__).parents[2]
KN_PER_KGF = KGF / 1000


@cache
def plan():
    return Plan(ROOT, load_config(ROOT))


@cache
def study(name):
    [task] = [job.task for job in plan().jobs.values() if (job.rule, job.subject) == ("compare", name)]
    series = {source.name: analyse(source, ROOT)[0] for source in task.series}
    assert [problem for one in series.values() for problem in one.problems] == []
    return compare(name, task.settings, series, lambda *_: {})


def column(name, wanted, table="comparisons", **where):
    return [row[wanted] for row in study(name).tables[table] if where.items() <= row.items()]


def kgf(name, quantities, wanted="predicted", **where):
    return [column(name, wanted, quantity=quantity, **where)[0] / KN_PER_KGF for quantity in quantities]


def differing(name):
    rows = (row for row in study(name).tables["comparisons"] if "differs-from-print" in row["flags"])
    return {(row["case"], row["quantity"]) for row in rows}


@pytest.mark.parametrize(
    "name",
    [
        "dowel-joints",
        "dowel-frames",
        "pegged-tenons",
        "square-nut-bolts",
        "space-truss",
        "diaphragms",
        "floor",
        "square-nut-means",
    ],
)
def test_every_study_has_rows_and_figures_that_pass_between_jobs(name, tmp_path):
    pack(tmp_path / "parcel", result=study(name))
    assert value_in(tmp_path / "parcel", "result").charts
    assert study(name).tables["comparisons"]
    assert not study(name).synthetic


def test_the_dowel_joints_ratios_are_table_2_over_the_computed_moments():
    means = [1061.2 / 2446.5, 1126 / 1471.2, 1871.2 / 1934.6, 3487.7 / 3679]
    assert column("dowel-joints", "ratio_mean", "comparison_summary", quantity="Mmax")[:4] == pytest.approx(
        means, rel=2e-4
    )
    assert column("dowel-joints", "n", "comparison_summary", quantity="Mmax") == [5, 3, 5, 3, 16]


def test_the_printed_neutral_axes_do_not_reproduce():
    assert {("A", "lambda"), ("C", "lambda")} <= differing("dowel-joints")


def test_the_frames_rest_on_an_inferred_edge_distance():
    assert sum(column("dowel-frames", "measured", quantity="Pmax")) / 3 == pytest.approx(5.47, abs=0.005)
    assert column("dowel-frames", "predicted", quantity="Pmax") == pytest.approx(
        [3.8 * 3.679 / 2.75] * 3, abs=0.001
    )
    assert set(column("dowel-frames", "inferred")) == {"edge_distance_mm"}


def test_all_ten_tenon_series_are_compared_with_their_lower_limits():
    limits = column("pegged-tenons", "measured", quantity="Py_lower")
    assert len(limits) == 10
    assert limits[:2] == pytest.approx([6.27 * (1 - 2.3356 * 0.16), 11.44 * (1 - 2.3356 * 0.19)], rel=1e-4)
    assert column("pegged-tenons", "predicted", quantity="Py_lower")[:2] == pytest.approx(
        [2.75, 3.73], rel=2e-3
    )
    assert all("assumed-input" in flags for flags in column("pegged-tenons", "flags"))


@pytest.mark.parametrize("case", ["120SHM2", "150SHM2"])
def test_splitting_does_not_govern_two_round_pegs_under_the_stated_assumptions(case):
    splitting, governing = kgf("pegged-tenons", ["allowable_sill-splitting", "Py_lower"], case=case)
    assert splitting > 1.5 * governing


def test_the_m16_line_and_table_8():
    assert kgf("square-nut-bolts", ["Pmax_slope", "Pmax_intercept"], case="M16") == pytest.approx(
        [10_569, 709.8], rel=1e-4
    )
    assert column("square-nut-bolts", "predicted", quantity="Pmax_r") == pytest.approx(
        [0.235, 0.898], abs=0.0005
    )
    assert kgf("square-nut-bolts", ["Pmax_J1", "Pmax_J2", "Pmax_J3"], case="M16") == pytest.approx(
        [5149, 4620, 4092], abs=0.5
    )


def test_table_8s_m12_row_is_the_m16_line_of_p4():
    groups = ["Pmax_J1", "Pmax_J2", "Pmax_J3"]
    assert kgf("square-nut-bolts", groups, case="M12") == pytest.approx([4050, 3964, 3877], abs=0.5)
    assert differing("square-nut-bolts") == {("M12", group) for group in groups}
    slope, intercept = kgf("square-nut-bolts", ["P_at_4_slope", "P_at_4_intercept"], case="M16")
    assert [intercept + slope * gravity for gravity in (0.42, 0.37, 0.32)] == pytest.approx(
        [4270, 4130, 4000], abs=5
    )


def test_table_9_is_the_lesser_of_wood_and_bolt():
    groups = ["design_J1", "design_J2", "design_J3"]
    assert kgf("square-nut-bolts", groups, case="M12") == pytest.approx([3100] * 3, abs=0.5)
    assert kgf("square-nut-bolts", groups, case="M16") == pytest.approx([5150, 4620, 4090], abs=5)
    assert column("square-nut-bolts", "flags", quantity="design_J3") == [
        "weak-fit;extrapolated",
        "extrapolated;missing-values",
    ]


def test_three_printed_means_and_one_ratio_are_wrong_and_no_others():
    right = {("I-12KA①-D", "P_at_1"): 1779.5, ("I-16KB③-D", "Pmax"): 7503, ("I-16KB③-S", "Pmax"): 5325}
    assert differing("square-nut-means") == {*right, ("M12 D", "P_at_2_ratio")}
    for (case, quantity), mean in right.items():
        assert kgf("square-nut-means", [quantity], "measured", case=case) == pytest.approx([mean], abs=0.5)


def test_tables_6_and_7_are_symmetric_over_asymmetric():
    assert column("square-nut-means", "measured", quantity="P_at_2_ratio")[1:] == pytest.approx(
        [1.05, 1.16, 1.05], abs=0.005
    )
    assert column("square-nut-means", "measured", quantity="Pmax_ratio") == pytest.approx(
        [1.00, 1.06, 1.07, 1.07], abs=0.005
    )


def test_the_truss_is_five_to_nine_times_softer_than_its_analysis():
    loads = [load / KN_PER_KGF for load in column("space-truss", "measured", quantity="P")]
    assert loads == pytest.approx([965, 1100, 1340, 1735, 2235, 3275, 5330])
    assert column("space-truss", "measured", quantity="d") == [3.75, 5.63, 7.5, 11.25, 15, 22.5, 39.91]
    ratios = column("space-truss", "ratio", quantity="d")
    assert (round(min(ratios)), round(max(ratios))) == (5, 9)


def test_the_truss_second_cycles_residuals_and_shares():
    assert column("space-truss", "measured", quantity="loss")[:6] == pytest.approx(
        [2.1, 0, 1.1, 2.6, 3.8, 4.7], abs=0.05
    )
    assert column("space-truss", "measured", quantity="d_residual") == [
        2.37,
        3.95,
        5.37,
        8.42,
        11.22,
        16.63,
        None,
    ]
    assert {quantity for _, quantity in differing("space-truss")} == {"N_euler", "loss", "T2-2:B3-3"}


def test_every_printed_diaphragm_value_reproduces():
    assert sum(value is not None for value in column("diaphragms", "printed")) == 39
    assert differing("diaphragms") == set()


def test_the_bolt_through_a_plate_of_three_quarters_its_diameter_lies_midway_between_thin_and_thick():
    # My = 120 × 12^2.6 = 76,745 N·mm and Fe·d = 0.082 × 0.88 × 400 × 12 N/mm, so √(My·Fe·d) = 5,155.8 N.
    predicted = column("synthetic-yield-model", "predicted", case="bolt", quantity="Py")
    assert predicted == pytest.approx([5.1558 * (2**0.5 + 2) / 2] * 6, rel=1e-4)
    assert study("synthetic-yield-model").synthetic


def test_the_examples_sound_records_raise_no_question():
    assert [
        question for job in plan().series.values() for question in analyse(job.task, ROOT)[0].questions
    ] == []
