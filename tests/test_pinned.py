"""The example's results are as they were. This guards against change, and does not show that they are right.

If a change is meant, run `python tools/pin.py`, read the diff, and say why in the commit.
"""

import shutil

import pin
import pytest

pytestmark = pytest.mark.xdist_group("report")  # with the other tests that use the example
PINNED = pin.pinned_texts()


@pytest.fixture(scope="module")
def texts(example, tmp_path_factory):
    japanese = shutil.copytree(example, tmp_path_factory.mktemp("example-ja"), dirs_exist_ok=True)
    pin.run_example(japanese, "ja")
    return pin.table_texts(example) | pin.document_texts(example, "en") | pin.document_texts(japanese, "ja")


def test_every_result_is_pinned(texts):
    assert texts.keys() == PINNED.keys()


@pytest.mark.parametrize("name", PINNED)
def test_a_result_has_not_changed(texts, name):
    assert pin.differences(name, PINNED[name], texts[name])[:20] == []


@pytest.mark.parametrize(
    ("name", "old", "new", "differs"),
    [
        ("tables/series.csv", "a,P0,8.916600001", "a,P0,8.916600002", False),
        ("tables/series.csv", "a,P0,8.9166", "a,P0,8.9167", True),
        ("tables/series.csv", "series,value", "series,limit", True),
        ("en/report.txt", "Py | 6.11", "Py | 6.10", False),
        ("en/report.txt", "Py | 6.11", "Py | 6.13", True),
        ("en/report.txt", "multiplier 1.997", "multiplier 2.00", True),
        ("en/report.txt", "multiplier 4.9", "multiplier 5.0", True),
        ("en/report.txt", "n 100", "n 101", True),
        ("en/report.txt", "a\nb", "a", True),
    ],
)
def test_only_the_last_digits_may_differ(name, old, new, differs):
    assert bool(pin.differences(name, old, new)) == differs
