"""The four gauges of a true shear angle: whether each reads the right way, and a second gauge for the top."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shiguchi.config.reading import PLACES, DisplacementChannel, Place
from shiguchi.curves.corrections import Gauge
from shiguchi.curves.sampling import clipped, rows_until_failure, thinned
from shiguchi.files.cells import Floats
from shiguchi.records.advice import quoted
from shiguchi.records.channels.columns import Choice
from shiguchi.records.channels.signals import Signal, sum_formula, weighted_sum
from shiguchi.records.channels.terms import first_of
from shiguchi.results.questions import Answer, Finding, for_this_specimen, question
from shiguchi.text import Text

# A gauge that adds less than this share to the top's movement changes the angle by under 2 % if reversed.
_LEAST_SHARE = 0.01
# Noise has a far lower correlation with the top's movement.
_CORRELATED = 0.5


def reversed_gauges(gauges: Sequence[Gauge], load: Floats, channel: DisplacementChannel) -> list[Finding]:
    """Ask about gauges that seem to read the wrong way.

    The sill slips and the wall rocks in the direction in which the top moves. So each of the other three
    gauges must take something away from the top's movement, and none can add to it.
    """
    if channel.shear_gauges is None:
        return []
    until_failure = rows_until_failure(load)
    top, *others = (_movement(gauge, until_failure) for gauge in gauges)
    suspects: list[Place] = []
    matters = False
    for place, movement in zip(PLACES[1:], others, strict=True):
        along = movement @ top
        is_large = bool(along > _LEAST_SHARE * (top @ top))
        # If the columns were swapped, the gauge that moves little is reversed too.
        is_clear = along > _CORRELATED * np.linalg.norm(movement) * np.linalg.norm(top)
        if is_large or is_clear:
            suspects.append(place)
        matters = matters or is_large
    if not matters:
        return []

    columns = ", ".join(quoted(getattr(channel.shear_gauges, place)) for place in suspects)
    text = Text(
        "The sill seems to slip, or the wall to rock, against the movement of the top."
        " These gauges may read the other way: {columns}.",
        columns=columns,
    )
    now_reversed = set(channel.shear_gauges.reversed) ^ set(suspects)
    # An entry that names its columns replaces the channel, so the answer repeats the channel's other keys.
    keys = channel.model_dump(mode="json", exclude_none=True, exclude_unset=True, warnings=False)
    keys["shear_gauges"]["reversed"] = [place for place in PLACES if place in now_reversed]
    label = Text("Reverse these gauges: {columns}", columns=columns)
    answer = Answer(label, for_this_specimen({"displacement": keys}), code="reverse-gauges")
    return [question("gauge-reversed", text, answer)]


def _movement(gauge: Gauge, rows: int) -> Floats:
    """Return a sample of what the gauge adds to the sum in the first `rows`, without offset or spikes."""
    values = gauge.weight * clipped(thinned(gauge.values[:rows]))
    return np.asarray(values - values.mean())


def top_gauge(travel: Signal, choice: Choice) -> Signal:
    """Return the top gauge alone. Only it has so long a way to go that another gauge may take over."""
    heading = first_of(choice.displacement)
    return replace(travel, values=travel.gauges[0].values, formula=heading.title, gauges=())


def with_top_gauge(travel: Signal, top: Signal, choice: Choice) -> Signal:
    """Sum the four gauges again, after another gauge took over from the top one."""
    gauges = (replace(travel.gauges[0], values=top.values), *travel.gauges[1:])
    names = [top.formula, *(heading.title for heading, _ in choice.displacement[1:])]
    formula = sum_formula(names, [gauge.weight for gauge in gauges])
    return replace(top, values=weighted_sum(gauges), formula=formula, gauges=gauges)
