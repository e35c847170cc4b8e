"""A record's loading history: its strokes and envelopes, and the faults that its sensors may have had."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shiguchi.checks.earlier import gauges, signals
from shiguchi.checks.earlier.spikes import find_spikes
from shiguchi.checks.earlier.stuck_gauges import stuck_span
from shiguchi.curves.corrections import Readings, corrected
from shiguchi.curves.cycles import Cycle, cycles
from shiguchi.curves.envelope import Envelope, envelope, loaded_sides
from shiguchi.curves.noise import Steady, steady
from shiguchi.curves.polyline import Array, Curve, Indices, outline
from shiguchi.curves.sampling import landmarks, life
from shiguchi.curves.strokes import Strokes
from shiguchi.results.questions import LEAVE_OUT, Answer, Finding, question
from shiguchi.text import Text, joined, row_ranges, spans

_POINTS_DRAWN = 12_000  # more than a figure can show, and few enough to draw quickly
_AFTER_FAILURE = 1.0  # times the rows before it: enough to see the load fall, but not a long tail


@dataclass(frozen=True, eq=False)
class History:
    readings: Readings
    marks: Indices
    """The indices of the readings that define its shape."""
    strokes: Strokes
    loaded: tuple[str, ...]
    """The side that was pushed farthest comes first."""
    before_failure: tuple[str, ...]
    """The sides that were loaded before the specimen failed."""
    envelopes: Mapping[str, Envelope]
    faults: tuple[tuple[Finding, Mapping[str, Curve]], ...]
    """Each fault, with the envelopes after its first answer if that is a correction.

    A fault that `asks` is always a question. Another is a question if its correction changes a side enough.
    """

    @cached_property
    def cycles(self) -> tuple[Cycle, ...]:
        return tuple(cycles(self.strokes))

    @cached_property
    def drawn(self) -> tuple[Array, Array]:
        d, p = self.readings.displacement[self.marks], self.readings.load[self.marks]
        shown = outline(d, p, _POINTS_DRAWN)
        return d[shown], p[shown]


def examine(readings: Readings) -> History:
    d, p = readings.displacement, readings.load
    alive, marks, clean = _cleaned(d, p)
    strokes = Strokes.of(clean.displacement, clean.load, clean.rows)
    loaded = loaded_sides(clean.displacement, clean.load)
    seam, tail = list(_seam(readings, marks)), signals.FEWEST_FOR_NOISE
    found = list(_sorted(d, p)) or [
        *seam,
        *_spikes(readings, marks[: np.searchsorted(marks, alive) + tail]),
        *_standstills(readings, marks[marks < (1 + _AFTER_FAILURE) * alive + tail], alive),
        *gauges.jumps(strokes, readings, seam),
        *gauges.lag(strokes, readings),
        *(() if strokes.is_digitised else _offset(readings, alive)),
    ]
    if clean.lifted:
        found.append(Finding("noisy", Text("Noise raises the greatest load by over 1 %.")))
    whole = slice(np.searchsorted(clean.rows, alive) + 1)
    early = loaded_sides(clean.displacement[whole], clean.load[whole]) if len(loaded) > 1 else loaded
    faults = tuple((fault, _repaired(readings, fault, loaded)) for fault in found)
    return History(readings, marks, strokes, loaded, early, _envelopes(strokes, loaded), faults)


def _repaired(readings: Readings, fault: Finding, sides: Sequence[str]) -> Mapping[str, Curve]:
    if not fault.answers or fault.answers[0] is LEAVE_OUT:
        return {}
    repaired = corrected(readings, fault.answers[0].settings)
    *_, clean = _cleaned(repaired.displacement, repaired.load)
    return _envelopes(Strokes.of(clean.displacement, clean.load, clean.rows), sides)


def _cleaned(d: Array, p: Array) -> tuple[int, Indices, Steady]:
    alive = life(p)
    marks = landmarks(d, p, alive)
    return alive, marks, steady(d, p, alive) or Steady(d[marks], p[marks], marks)


def _envelopes(strokes: Strokes, sides: Sequence[str]) -> dict[str, Envelope]:
    return {side: envelope(strokes, side) for side in sides}


def _sorted(d: Array, p: Array) -> Iterator[Finding]:
    if signals.is_sorted_by(d, p) or signals.is_sorted_by(p, d):
        text = Text("The rows are out of order: they seem to have been sorted by displacement or by load.")
        yield question("rows-sorted", text, LEAVE_OUT)


def _seam(readings: Readings, marks: Indices) -> Iterator[Finding]:
    if after := signals.seam(readings.displacement[marks], readings.load[marks]):
        at = gauges.leap_between(readings, *marks[after - 1 : after + 1])
        text = Text("The record jumps at row {row}, as if another test follows.", row=readings.rows[at])
        yield question("restart", text, gauges.rows_before(readings, at))


def _offset(readings: Readings, alive: int) -> Iterator[Finding]:
    d, p = readings.displacement, readings.load
    offsets = signals.offsets(d[: alive + 1], p[: alive + 1])
    off = {name: clear for name, clear in offsets.items() if name not in readings.confirmed}
    if not off:
        return
    units = dict(zip(("load", "displacement"), readings.units, strict=True))
    sizes = joined((f"{getattr(readings, name)[0]:.3g} {units[name]}".strip() for name in off), ", ")
    text = {
        "displacement": Text("The displacement does not start at zero."),
        "load": Text("The load does not start at zero."),
    }.get(" ".join(off), Text("Neither load nor displacement starts at zero."))
    label = Text("Measure from the first reading, which is {offset}", offset=sizes)
    answer = Answer(label, {name: {"zero": True} for name in off})
    yield Finding("not-zeroed", text, answers=(answer,), sure=any(off.values()))


def _spikes(readings: Readings, marks: Indices) -> Iterator[Finding]:
    d, p = readings.displacement, readings.load
    in_displacement, in_load = (marks[found] for found in find_spikes(d[marks], p[marks]))
    if not (in_displacement.size or in_load.size):
        return
    found = np.union1d(readings.rows[in_displacement] + readings.lag_rows, readings.rows[in_load])
    rows = row_ranges(found)
    text = (
        Text("The load has a spike at row {rows}.", rows=rows)
        if not in_displacement.size
        else Text("The displacement has a spike at row {rows}.", rows=rows)
        if not in_load.size
        else Text("Load and displacement have spikes at row {rows}.", rows=rows)
    )
    yield Finding(
        "spike", text, answers=(Answer(Text("Do not use those rows"), {"skip_rows": spans(found)}),)
    )


def _standstills(readings: Readings, marks: Indices, alive: int) -> Iterator[Finding]:
    """A mean hides the fault of one gauge, so each gauge is also checked alone."""
    is_mean = len({gauge.weight for gauge in readings.gauges}) == 1
    averaged = [gauge.values for gauge in readings.gauges if is_mean]
    if averaged and signals.gauges_disagree(averaged):
        text = Text("One of the gauges in the mean runs backwards or hardly moves.")
        yield question("gauges-disagree", text, LEAVE_OUT)
    for gauge in (readings.displacement, *averaged):
        if span := stuck_span(gauge[marks], readings.load[marks]):
            first, last = marks[list(span)]
            text = Text(
                "A gauge stands still from row {first} to row {last} while the load changes.",
                first=readings.rows[first],
                last=readings.rows[last],
            )
            if first <= alive:
                yield question("gauge-stuck", text, LEAVE_OUT)
                return
