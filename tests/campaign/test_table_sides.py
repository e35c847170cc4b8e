"""A table of results whose two sides are named in words. The values are synthetic."""

import pytest
from campaigns import configure, numbers_of, put, row, table


def rated(root, words, side=None):
    """Three walls. Py is 14, 15 and 16 on the first side, and 10, 11 and 12 on the second."""
    rows = [f"w{i},{word},{py + i}" for i in range(3) for word, py in zip(words, (14, 10), strict=False)]
    put(root, "raw/wall/results.csv", "\n".join(["specimen,side,Py (kN)", *rows]))
    configure(root, series={"wall": {"form": "table", "criteria": ["Py"], "side": side}})
    return numbers_of(root)


@pytest.mark.parametrize(
    "words",
    [
        ("押し", "引き"),
        ("Push", "Pull"),
        ("引張", "圧縮"),
        ("plus", "minus"),
        ("正側", "負側"),
        ("pull (+)", "push (−)"),
    ],
)
def test_the_two_sides_of_a_wall_are_one_specimen(tmp_path, words):
    py = row(rated(tmp_path, words, side="-"), "series", quantity="Py")
    assert (py["n"], py["mean"]) == (3, 11)


def test_the_weaker_side_is_found(tmp_path):
    py = row(rated(tmp_path, ("押し", "引き"), side="weaker"), "series", quantity="Py")
    assert (py["n"], py["mean"]) == (3, 11)


@pytest.mark.parametrize("words", [("push", "back"), ("押し", "引張")])
def test_a_word_that_is_not_understood_is_a_problem(tmp_path, words):
    (problem,) = table(rated(tmp_path, words), "problems")
    assert f'Row 3, "side": it is not clear which side "{words[1]}" is' in str(problem)


def test_one_word_for_all_rows_tells_no_sides_apart(tmp_path):
    py = row(rated(tmp_path, ("正負交番",)), "series", quantity="Py")
    assert (py["n"], py["mean"]) == (3, 15)
