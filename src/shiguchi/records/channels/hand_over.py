"""A displacement that passes from one gauge to another, where the first ran out of stroke."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shiguchi.curves.sampling import rows_until_failure, some_rows, thinned
from shiguchi.files.cells import Floats
from shiguchi.records.advice import quoted
from shiguchi.records.blocks import Mask, Rows
from shiguchi.records.channels.signals import Signal
from shiguchi.records.channels.terms import reference_to
from shiguchi.records.header.headings import Heading
from shiguchi.records.regions import Region
from shiguchi.results.questions import LEAVE_OUT, Answer, Finding, for_this_specimen, question
from shiguchi.text import InputError, Text

# A gauge is out of stroke once the other has gone on without it by this share of the whole travel.
_LEFT_BEHIND = 0.03
# Just before the hand-over, two gauges on one joint move alike to within this factor.
_ALIKE = 1.5
# A gauge has stopped only if it moved this many times its jitter just before.
_STOPPED = 5


def handed_over(first: Signal, second: Signal, at: float | None, rows: Rows, kept: Rows) -> Signal:
    """Return `first` up to the hand-over. From there on, add the further travel of `second`.

    `at` is the size of the first gauge's last reading, if it is given. `kept` indexes the rows in use.
    """
    names = {"first": quoted(first.formula), "second": quoted(second.formula)}
    if first.base != second.base:
        raise InputError(
            Text("{second} cannot take over from {first}: one is a length, the other an angle.", **names)
        )
    read = kept[np.isfinite(second.values[kept])]
    gauge, other = first.values[read], second.values[read]
    both_read = np.isfinite(gauge)
    if both_read.sum() < 3 or not np.ptp(gauge[both_read]) or not np.ptp(other):
        raise InputError(
            Text("{second} cannot take over from {first}: they never move together. Check both.", **names)
        )
    direction = _early_direction(gauge[both_read], other[both_read], at)
    other = direction * other
    last = _out_of_stroke(gauge, other) if at is None else _reaching(gauge, at)
    findings = (*first.findings, *second.findings)
    if last is None:
        note = Text("{first} was read throughout: {second} did not need to take over.", **names)
        return replace(first, findings=(*findings, Finding("", note)))

    index = read[last]
    values = first.values.copy()
    values[index:] = gauge[last] + direction * second.values[index:] - other[last]
    note = Text(
        "The displacement is that of {first} up to {at:.4g} {unit} (row {row}), and continues with {second}.",
        at=float(gauge[last]),
        unit=first.base,
        row=int(rows[index]),
        **names,
    )
    findings += (Finding("handed-over", note), *_disagreement(gauge[: last + 1], other[: last + 1], names))
    read_as = ", ".join(dict.fromkeys((first.read_as, second.read_as)))
    return Signal(values, first.base, f"({first.formula} → {second.formula})", read_as, findings, ())


def _direction(gauge: Floats, other: Floats) -> int:
    """Return −1 if the other gauge is mounted the other way round, and otherwise 1."""
    return 1 if np.cov(gauge, other)[0, 1] >= 0 else -1


def _early_direction(gauge: Floats, other: Floats, at: float | None) -> int:
    """Find the direction before the hand-over, since the first gauge may have fallen off later."""
    moved = np.abs(gauge - gauge[0])
    reach = min(at, moved.max()) if at else moved.max()
    end = 2 + np.argmax(moved >= reach)
    return _direction(gauge[:end], other[:end])


def _reaching(gauge: Floats, at: float) -> int | None:
    """Find the last reading before the gauge first passes `at`, or the first that equals it."""
    reached = np.flatnonzero(np.abs(gauge) >= at)
    if not len(reached):
        return None
    within = np.flatnonzero(np.abs(gauge[: reached[0] + 1]) <= at)
    first_reading = np.argmax(np.isfinite(gauge))
    return int(within.max(initial=first_reading))


def _band(gauge: Floats) -> float:
    """Return how far the readings of this gauge lie apart when it is at rest."""
    jitter = 4 * np.median(np.abs(thinned(np.diff(gauge, 2)))) if len(gauge) >= 30 else 0.0
    travel = np.ptp(gauge)
    return float(np.clip(jitter, 0.001 * travel, 0.02 * travel))


def left_behind(
    region: Region, spare: Sequence[Heading], first: Signal, load: Floats, used: Mask, whole: bool = True
) -> Iterator[Finding]:
    """Ask if the gauge stops before failure while another goes on. Only its unit makes a column a gauge.

    `whole` says that `first` is the whole displacement, so that another column could replace it.
    """
    answers, first_rows = [], []
    for heading in spare:
        if not heading.unit or heading.unit.base != first.base:
            continue
        name = reference_to(region, heading)
        other = region.numbers(heading.index)[used] * heading.unit.factor
        remedy = _remedy(first.values[used], other, load, name, heading.unit.name)
        if remedy is None:
            continue
        keys, index = remedy
        if whole or "then" in keys:
            label = Text("Continue with the gauge {name}", name=name)
            answers.append(
                Answer(label, for_this_specimen({"displacement": keys}), code=f"continue-with-{name}")
            )
            first_rows.append(region.rows(1)[used][index])
    if answers:
        text = Text("The gauge stands still from row {row}, while another one goes on.", row=min(first_rows))
        yield question("gauge-stuck", text, *answers, LEAVE_OUT)


def _remedy(
    gauge: Floats, other: Floats, load: Floats, name: int | str, unit: str
) -> tuple[dict[str, object], int] | None:
    """Return the keys that let `other` take over, and the index from which it would. None if it need not."""
    read = np.flatnonzero(np.isfinite(other[: rows_until_failure(load)]))
    if len(read) < 3 or not np.ptp(gauge[read]):
        return None
    band = _band(gauge[read])
    read = read[some_rows(len(read))]
    other = _direction(gauge[read], other[read]) * other
    stops = [_stop(sign * gauge[read], sign * other[read], band) for sign in (1, -1)]
    if any(stops):
        stop = int(read[min(index for index in stops if index)])
        end = _out_of_stroke(gauge, other)
        # A plain `then` hands over at the end of the stroke. A gauge that stuck earlier needs `at`.
        if end is not None and (end <= stop or abs(gauge[end] - gauge[stop]) < _STOPPED * band):
            return {"then": name}, stop
        reading = float(f"{abs(gauge[stop]) - band:.4g}")
        return {"then": {"column": name, "at": reading}}, stop

    to_half_peak = slice(np.argmax(np.abs(load) > np.abs(load).max() / 2) + 1)
    never_started = np.ptp(gauge[to_half_peak]) <= band
    if never_started and np.ptp(other[to_half_peak]) > _LEFT_BEHIND * np.ptp(gauge):
        return {"column": name, "unit": unit}, 0
    return None


def _stop(gauge: Floats, other: Floats, band: float) -> int:
    """Find where the gauge stops going farther while the other does. Return 0 if it never stops.

    Before and after that place, the two move together.
    """
    least = _LEFT_BEHIND * max(np.ptp(gauge), np.ptp(other))
    steps = np.abs(np.diff(gauge))
    resolution = max(band, steps.min(initial=np.ptp(gauge), where=steps > 0))
    gauge, other = np.maximum.accumulate(gauge), np.maximum.accumulate(other)

    def travel_of_other(while_gauge_moves: float) -> Floats:
        last = np.searchsorted(gauge, gauge + while_gauge_moves, side="right") - 1
        return np.asarray(other[last] - other)

    alone = travel_of_other(band)
    until_it_moves = travel_of_other(band + 2 * resolution)
    travel_before = gauge - gauge[np.searchsorted(other, other - alone)]
    was_moving = travel_before > max(_STOPPED * band, band + 2 * resolution)
    return int(np.argmax(was_moving & (alone > least) & (until_it_moves < _ALIKE * alone)))


def _out_of_stroke(gauge: Floats, other: Floats) -> int | None:
    """Find the last sound reading before the gauge rests at an end of its range while the other goes on.

    A gauge whose readings are lost counts as resting.
    """
    band = _band(gauge[~np.isnan(gauge)])
    ends = [_rest_at_upper_end(sign * gauge, sign * other, band) for sign in (1, -1)]
    return min((end for end in ends if end is not None), default=None)


def _rest_at_upper_end(gauge: Floats, other: Floats, band: float) -> int | None:
    lost = np.isnan(gauge)
    sound = gauge[~lost]
    upper_end = sound.max()
    if upper_end - sound[0] <= band:
        return None  # it started at this end, where slack or friction may hold it
    resting = lost | (gauge >= upper_end - band)
    rests = np.flatnonzero(np.diff(resting, prepend=False, append=False)).reshape(-1, 2)
    least = max(_LEFT_BEHIND * np.ptp(other), 3 * band)
    for start, stop in rests.tolist():
        if start == 0:
            continue
        since = start - 1 if lost[start] else start
        if other[since:stop].max() - other[since] <= least:
            continue
        # A gauge that drops out in mid-range and comes back has only missed some readings.
        if stop == len(gauge) or np.nanmax(gauge[start - 1 : stop]) > 0.8 * upper_end:
            return int(start - 1)  # the first reading at rest is already less than the true travel
    return None


def _disagreement(gauge: Floats, other: Floats, names: dict[str, str]) -> list[Finding]:
    """Ask if the two gauges moved differently over the last fifth of the first one's travel."""
    still_to_go = np.abs(gauge - gauge[-1])
    since = int(np.flatnonzero(still_to_go >= 0.2 * np.nanmax(still_to_go))[-1])
    if gauge[since] == gauge[-1]:
        return []
    ratio = (other[-1] - other[since]) / (gauge[-1] - gauge[since])
    if 1 / _ALIKE < ratio < _ALIKE:
        return []
    note = Text(
        "Just before it took over, {second} moved {ratio:.2g} times as far as {first}.",
        ratio=float(ratio),
        **names,
    )
    return [Finding("gauges-unlike", note, asks=True)]
