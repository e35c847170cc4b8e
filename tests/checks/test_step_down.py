"""A crack that no reading shows, after which the load is lower but still rises. The records are synthetic."""

import pytest
from paths import offered, path
from pytest import approx

TO_THE_TIP = [(2, 6, 20), (5, 9, 30), (10, 10, 50), (8, 0, 20), (0, 0, 20), (10, 5.5, 50)]


@pytest.mark.parametrize(
    ("pull", "seen"),
    [
        ([(12, 6.5, 20), (30, 7.6, 180), (40, 6.5, 100)], True),
        ([(12, 7.6, 20), (30, 6.5, 180), (40, 5, 100)], False),
    ],
    ids=["it still gains load", "it softens"],
)
def test_a_weaker_pull_that_still_gains_load_may_have_broken_at_the_last_tip(pull, seen):
    found = offered("weak-cycle", *path(*TO_THE_TIP, *pull))
    assert found == [{"limit": approx(10, abs=0.02)}] * seen
