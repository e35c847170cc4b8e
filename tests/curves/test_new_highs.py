"""`envelope_rule: new-highs`, on synthetic records."""

import numpy as np
import pytest
import synthetic
from campaigns import configure
from pytest import approx

from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.checks.falls import split_doubts
from shiguchi.config.loading import load_config
from shiguchi.curves.envelope import envelope
from shiguchi.curves.side_fit import Choices, fit_side
from shiguchi.curves.strokes import Strokes

NOTCHED = (0, 0), (2, 5), (4, 7), (2, 0), (4, 5.5), (4.5, 6.5), (5, 7.2), (6, 8.5), (10, 10), (7, 0)
SOFTENING = (10, 8), (11, 8.7), (14, 9), (11, 0), (14, 6), (20, 6.5)


def reading(*corners, side="+", **choices):
    record = Strokes.of(*np.array(corners, dtype=float).T, np.arange(len(corners)))
    return fit_side(envelope(record, side), Choices(**{"rule": "new-highs"} | choices))


def points(*corners, **keys):
    curve = reading(*corners, **keys).envelope
    return list(zip(curve.displacement.tolist(), curve.load.tolist(), strict=True))


def test_it_follows_the_notch_up_to_the_peak_and_the_tips_beyond():
    rising, beyond = [(0, 0), (2, 5), (4, 7), (5, 7.2), (6, 8.5), (10, 10)], [(14, 9), (20, 6.5)]
    assert points(*NOTCHED, *SOFTENING) == [*rising, *beyond]
    assert points(*NOTCHED, *SOFTENING, rule="tips") == [*rising[:3], *rising[4:], *beyond]


def test_a_higher_load_at_a_displacement_that_was_reached_before_is_left_out():
    record = (0, 0), (2, 5), (4, 6), (2, 0), (3.5, 6.5), (4.2, 6.4), (5, 7), (10, 10)
    assert points(*record) == [(0, 0), (2, 5), (4, 6), (5, 7), (10, 10)]


def test_the_second_side_still_starts_as_stiff_as_the_first():
    record = (0, 0), (2, 5), (10, 8), (7, 0), (0, -5), (-10, -10), (-20, -11)
    assert points(*record, side="-") == [(0, 0), approx((2.5, 6.25)), (10, 10), (20, 11)]


def test_a_digitised_envelope_is_read_outwards():
    d, p = synthetic.WORKED
    both = np.transpose([np.append(-d[:0:-1], d), np.append(-p[:0:-1], p)])
    assert points(*both, side="-") == points(*both) == list(zip(d, p, strict=True))


@pytest.mark.parametrize("limit", [None, 15])
def test_a_split_that_the_rule_bridges_is_still_asked_about(limit):
    used = reading((0, 0), (2, 5), (6, 9), (6.05, 5.4), (16, 10), (26, 7), limit=limit)
    (question,) = split_doubts(used)
    assert (question.flag, question.alternatives[0].keys) == ("split", {"limit": approx(6.025, abs=0.002)})


def test_a_series_chooses_the_rule_and_names_it(tmp_path):
    synthetic.write(tmp_path / "raw/s/a.csv", *np.transpose([*NOTCHED, *SOFTENING]))
    for rule, keys, load in (("tips", {}, 7.75), ("new highest", {"envelope_rule": "new-highs"}, 7.2)):
        configure(tmp_path, series={"s": {"load_at": 5, **keys}})
        (job,) = Plan(tmp_path, load_config(tmp_path)).series.values()
        series = analyse(job.task, tmp_path)[0]
        assert series.rated[0].values["P_at_5"] == approx(load)
        assert any(rule in str(text) for text in series.basis)
