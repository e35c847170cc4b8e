"""All the doubts about a record's rows and sensors. They concern both sides."""

from dataclasses import replace

from shiguchi.checks.drifts import drift_doubts
from shiguchi.checks.gauges import gauge_doubts
from shiguchi.checks.history import History
from shiguchi.checks.jumps import jump_doubts
from shiguchi.checks.lags import lag_doubts
from shiguchi.checks.rows import restart_doubts, sorting_doubts
from shiguchi.checks.spikes import spike_doubts
from shiguchi.checks.zeroes import zero_doubts
from shiguchi.results.doubts import Doubt
from shiguchi.text import Text


def record_doubts(history: History) -> list[Doubt]:
    """Return what each check sees in the record. No check changes a reading."""
    out_of_order = sorting_doubts(history)
    others = [
        *restart_doubts(history),
        *spike_doubts(history),
        *gauge_doubts(history),
        *jump_doubts(history),
        *lag_doubts(history),
        *zero_doubts(history),
        *drift_doubts(history),
        *_noise_doubts(history),
    ]
    if out_of_order:  # the other checks rely on the order of the rows, so nothing that they see is certain
        others = [replace(doubt, sure=False) for doubt in others]
    return [*out_of_order, *others]


def _noise_doubts(history: History) -> list[Doubt]:
    if not history.peak_is_noisy:
        return []
    return [Doubt("noisy", Text("Noise raises the greatest load by over 1 %."), sure=True)]
