"""A record that is a shorter or longer copy of another, under any name. All records are synthetic."""

import numpy as np
import openpyxl
import pytest
from campaigns import configure, numbers_of, put, row, table
from synthetic import cyclic

from shiguchi.records import overlaps

SLIP, LOAD = cyclic(step=0.5, amplitudes=(2, 8, 16, 30), repeats=1)
HEADER = "Displacement (mm),Load (kN)"


def logged(seed, scale=1.0):
    """Specimens of one protocol have the same displacements, and loads that differ only a little."""
    noise = np.random.default_rng(seed).normal(0, 0.004, len(LOAD))
    return np.column_stack([SLIP, scale * LOAD + noise]).round(4)


def text(rows, header=HEADER, pattern="{:.4f},{:.4f}"):
    return "\n".join([header, *(pattern.format(*each) for each in rows)]) + "\n"


ORIGINAL = logged(1)


def asked(root, name=None, content=None):
    put(root, "raw/nail/nail-1.csv", text(ORIGINAL))
    put(root, "raw/nail/nail-2.csv", text(logged(2)))
    if name:
        put(root, f"raw/nail/{name}", content)
    return [each["specimen"] for each in table(numbers_of(root), "questions", flag="likely-copy")]


@pytest.mark.parametrize(
    "copy",
    [
        text(ORIGINAL[:-20]),
        text(ORIGINAL[:60]),
        text(ORIGINAL[:-20])[:-5],
        text(ORIGINAL[9:]),
        text(ORIGINAL[9:-20]),
        text(ORIGINAL[:-20] * [1, 1000], "Weg (mm);Kraft (N)", "{:.2f};{:.0f}").replace(".", ","),
    ],
    ids=["end", "before the peak", "mid-line", "start", "both ends", "rounded and in N"],
)
def test_a_cut_copy_is_asked_about(tmp_path, copy):
    assert asked(tmp_path, "nail-1-DESKTOP-AB12CD3.csv", copy) == ["nail-1-DESKTOP-AB12CD3"]


def test_a_cut_copy_in_a_workbook_is_asked_about(tmp_path):
    book = openpyxl.Workbook()
    for cells in [HEADER.split(","), *ORIGINAL[:-20].tolist()]:
        book.active.append(cells)
    (tmp_path / "raw/nail").mkdir(parents=True)
    book.save(tmp_path / "raw/nail/from the logger.xlsx")
    assert asked(tmp_path) == ["from the logger"]


def test_beside_a_longer_copy_the_shorter_record_is_the_one_to_leave_out(tmp_path):
    longer = np.vstack([ORIGINAL, ORIGINAL[-1] * np.linspace(0.99, 0.9, 15)[:, None]])
    assert asked(tmp_path, "other.csv", text(longer)) == ["nail-1"]
    configure(tmp_path, series={"nail": {"exclude": {"nail-1": "a copy"}}})
    assert asked(tmp_path) == []
    assert row(tmp_path, "series", quantity="Pmax")["n"] == 2


def test_rows_that_were_skipped_in_the_original_do_not_hide_its_copy(tmp_path):
    skipped = {"nail-1": {"skip_rows": [[30, 33]], "reason": "a spike"}}
    configure(tmp_path, series={"nail": {"specimens": skipped}})
    assert asked(tmp_path, "other.csv", text(ORIGINAL[:-20])) == ["other"]


def test_twins_are_not_asked_about(tmp_path):
    weaker_late = ORIGINAL.copy()
    weaker_late[150:, 1] *= 0.9
    put(tmp_path, "raw/nail/nail-3.csv", text(weaker_late))
    put(tmp_path, "raw/nail/nail-4.csv", text(ORIGINAL[:-20] * [1.05, 1]))
    assert asked(tmp_path, "nail-5.csv", text(logged(5)[:-20])) == []


def test_curves_that_differ_by_more_than_their_rounding_are_two_curves():
    slip = np.linspace(0, 30, 300)
    one, other = ((slip, (scale * np.sqrt(slip)).round(6), np.arange(300)) for scale in (1, 1.0001))
    assert not overlaps.share_readings(one, other)


def test_of_many_twins_only_the_copy_is_compared_row_by_row():
    loads = [logged(seed)[:, 1] for seed in range(300)]
    fingerprints = [overlaps.fingerprint_of(load) for load in (*loads, loads[7][:-20])]
    assert overlaps.suspects(fingerprints) == [(7, 300)]
