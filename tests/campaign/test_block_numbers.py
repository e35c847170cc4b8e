"""Three synthetic blocks in one file. Their peaks are 10, 20 and 30 kN from the top.

The top block has another header, so before version 0.5 it was called block3, and the others 1 and 2.
"""

import json

import pytest
from answers import decide
from campaigns import configure, numbers_of, put, table
from synthetic import WORKED

from shiguchi.decision import exclusion
from shiguchi.review.changes import Change
from shiguchi.review.state import Review


@pytest.fixture
def root(tmp_path):
    lines = []
    for unit, scale in (("N", 1000), ("kN", 2), ("kN", 3)):
        lines += ["", f"Slip (mm),Load ({unit})", *(f"{d},{scale * p}" for d, p in WORKED.T)]
    lines.append("30,15")  # the last block is the longest
    put(tmp_path, "raw/wood/a.csv", "\n".join(lines))
    configure(tmp_path, series={"wood": {"block": "split"}})
    return tmp_path


def excluded(root):
    rows = table(numbers_of(root), "specimens", rated="no")
    return {row["specimen"]: row["Pmax"] for row in rows}


def save(root, decision):
    """As the review page does."""
    Review(root).save([Change("wood", (decision,))], "a split")


def questions(root):
    return table(root, "questions", flag="blocks-renumbered")


@pytest.mark.parametrize("in_config", [True, False])
def test_a_stored_decision_stays_with_its_block_and_is_asked_about(root, in_config):
    entry = {"exclude": {"a-block1": "a knot"}}
    if in_config:
        configure(root, series={"wood": {"block": "split"} | entry})
    else:
        decide(root, {"wood": entry})
    assert excluded(root) == {"a-block2": 20}
    (question,) = questions(root)
    decide(root, json.loads(question["answers"])[0]["config"])
    assert (excluded(root), questions(root)) == ({"a-block1": 10}, [])


def test_a_decision_that_is_saved_now_means_the_new_number(root):
    save(root, exclusion("a-block1"))
    assert (excluded(root), questions(root)) == ({"a-block1": 10}, [])


def test_old_and_new_decisions_with_one_name_stay_apart(root):
    decide(root, {"wood": {"exclude": {"a-block1": "a knot"}}})
    save(root, exclusion("a-block1"))
    assert excluded(root) == {"a-block1": 10, "a-block2": 20}
    assert len(questions(root)) == 1
