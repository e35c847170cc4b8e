"""From two channels as logged to two that can be evaluated, with a finding for all that is doubtful."""

from collections.abc import Iterator

from shiguchi.reading import doubts
from shiguchi.reading.blocks import Rows
from shiguchi.reading.cells import Floats
from shiguchi.reading.cures import row_ranges
from shiguchi.reading.findings import Finding
from shiguchi.reading.spec import Channel, ReadSpec
from shiguchi.reading.spikes import find_spikes
from shiguchi.reading.sticking import stuck_span
from shiguchi.text import Text


def as_configured(values: Floats, channel: Channel) -> Floats:
    if channel.zero:
        values = values - values[0]
    return 0.0 - values if channel.sign == -1 else values


def settle_signs(displacement: Floats, load: Floats, spec: ReadSpec) -> tuple[int, int, list[Finding]]:
    """The factors for displacement and load. Only a channel with no `sign` of its own is turned over."""
    free_load, free_displacement = spec.load.sign is None, spec.displacement.sign is None
    negative = doubts.is_negative(load)
    if not doubts.are_opposed(displacement, load):
        note = Text("Load and displacement are both logged negative, so the results are on side −.")
        return (
            1,
            1,
            [Finding("logged-negative", note)] if negative and free_load and free_displacement else [],
        )
    if free_load and (negative or not free_displacement):
        note = Text(
            "The load runs against the displacement and was turned over. `load: {{sign: -1}}` confirms it."
        )
        return 1, -1, [Finding("sign-reversed", note)]
    if free_displacement:
        note = Text(
            "The displacement runs against the load and was turned over. "
            "`displacement: {{sign: -1}}` confirms it."
        )
        return -1, 1, [Finding("sign-reversed", note)]
    return (
        1,
        1,
        [
            Finding(
                "sign-reversed", Text("With the signs in the config, the displacement runs against the load.")
            )
        ],
    )


def sensor_faults(displacement: Floats, load: Floats, rows: Rows, spec: ReadSpec) -> Iterator[Finding]:
    """`rows` are the user's row numbers."""
    displacement_off, load_off = doubts.offsets(displacement, load)
    if displacement_off and spec.displacement.zero is None:
        yield Finding("not-zeroed", Text("The displacement does not start at zero (row {row}).", row=rows[0]))
    if load_off and spec.load.zero is None:
        yield Finding("not-zeroed", Text("The load does not start at zero (row {row}).", row=rows[0]))
    in_displacement, in_load = (row_ranges(rows[found]) for found in find_spikes(displacement, load))
    if in_load:
        yield Finding("spike", Text("The load has a spike at row {rows}.", rows=in_load))
    if in_displacement:
        yield Finding("spike", Text("The displacement has a spike at row {rows}.", rows=in_displacement))
    if len(found := doubts.restarts(displacement, load)):
        yield Finding(
            "restart", Text("The record starts again from zero at row {rows}.", rows=row_ranges(rows[found]))
        )
    yield from _sticking([displacement], load, rows)


def averaging_faults(gauges: list[Floats], load: Floats, rows: Rows) -> Iterator[Finding]:
    """A mean hides the fault of one gauge, so each is looked at by itself."""
    if doubts.gauges_disagree(gauges):
        yield Finding(
            "gauges-disagree", Text("One of the gauges in the mean runs backwards or hardly moves.")
        )
    yield from _sticking(gauges, load, rows)


def _sticking(gauges: list[Floats], load: Floats, rows: Rows) -> Iterator[Finding]:
    for span in filter(None, (stuck_span(gauge, load) for gauge in gauges)):
        note = Text(
            "A gauge stands still from row {first} to row {last} while the load changes.",
            first=rows[span[0]],
            last=rows[span[1]],
        )
        yield Finding("gauge-stuck", note)
