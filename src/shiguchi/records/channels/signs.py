"""Finds which way a record's channels run, and where they start."""

import numpy as np

from shiguchi.config.reading import Channel, ReadSpec
from shiguchi.curves.sampling import clipped, thinned
from shiguchi.files.cells import Floats
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.results.questions import Answer, Finding, for_this_specimen
from shiguchi.text import Text

# Farther from zero than this share of the travel, a first reading is a position and not a deformation.
_FAR = 0.25
OF_A_POSITION = ("absolute-position", "not-zeroed")
"""The flags of a displacement that was logged as a position."""


def as_configured(values: Floats, channel: Channel) -> Floats:
    """Apply the channel's `zero` and `sign`."""
    if channel.zero:
        values = values - values[0]
    return negated(values) if channel.sign == -1 else values


def negated(values: Floats) -> Floats:
    """Reverse the sign. Unlike `-values`, this leaves no −0 to be printed."""
    return 0.0 - values


def absolute_position(displacement: Floats, load: Floats, unit: str) -> tuple[Finding, ...]:
    """Report a displacement that is a crosshead's position. It must be counted from its first reading."""
    d, p = thinned(displacement), thinned(load)
    # The jack's return after the test is not counted as travel.
    loaded_rows = np.flatnonzero(np.abs(p) >= 0.1 * np.abs(clipped(p)).max())
    end = loaded_rows[-1] + 2
    d, p = d[:end], p[:end]
    travel, peak = np.ptp(clipped(d)), np.abs(clipped(p)).max()
    start = abs(d[0])
    if start <= _FAR * travel or not peak:
        return ()
    is_stray = abs(np.median(displacement[:3])) < start / 2
    if is_stray or _starts_on_the_curve(d, p / peak, travel):
        return ()
    note = Text(
        "The displacement starts at {start:.4g} {unit}, as a crosshead's position does,"
        " and was counted from that first reading.",
        start=float(d[0]),
        unit=unit,
    )
    as_logged = Answer(
        Text("Take the displacement as it was logged"),
        for_this_specimen({"displacement": {"zero": False}}),
        code="as-logged",
    )
    is_doubtful = bool(start < travel)
    return Finding("absolute-position", note, is_doubtful, (as_logged,)), Finding("not-zeroed", note)


def _starts_on_the_curve(d: Floats, share: Floats, travel: float) -> bool:
    """Tell whether the first reading is a point of a curve through the origin, and not a rest or a preload.

    `share` is the load as a share of its peak.
    """
    direction = np.sign(d[0])
    crossing = int(np.argmax(d * d[0] <= 0))
    if crossing and abs(share[crossing]) < 0.15 and (share[:crossing] * direction).max() > 0.5:
        return True  # an envelope from the far end of one side to that of the other
    if abs(share[0]) < 0.1 or d[0] * share[0] < 0:
        return False
    change = np.abs(share - share[0])
    later = int(np.argmax(change >= min(0.2, change.max())))
    if later == 0:
        return True
    # Follow the first slope backwards, to where it meets no load.
    unloaded = d[0] - share[0] * (d[later] - d[0]) / (share[later] - share[0])
    points_at_origin = unloaded * direction <= _FAR * travel
    starts_past_yield = abs(share[0]) > 0.5 and abs(d[0]) < 5 * travel
    return bool(points_at_origin or starts_past_yield)


def settle_signs(displacement: Floats, load: Floats, spec: ReadSpec) -> tuple[int, int, list[Finding]]:
    """Return the factors, 1 or −1, for displacement and load. A channel with its own `sign` keeps it."""
    load_is_free, displacement_is_free = spec.load.sign is None, spec.displacement.sign is None
    both_are_free = load_is_free and displacement_is_free
    loads = clipped(thinned(load))
    only_negative = loads.max() < -0.1 * loads.min()
    only_positive = -loads.min() < 0.1 * loads.max()

    if not are_opposed(displacement, load):
        if only_negative and both_are_free:
            note = Text("Load and displacement are both logged negative, so the results are on side −.")
            return 1, 1, [Finding("logged-negative", note)]
        return 1, 1, []
    if load_is_free and (only_negative or not displacement_is_free):
        note = Text("The load has the opposite sign to the displacement, and was reversed.")
        return 1, -1, [Finding("sign-reversed", note)]
    if displacement_is_free:
        note = Text("The displacement has the opposite sign to the load, and was reversed.")
        other = Answer(
            Text("Reverse the load instead, which swaps the sides"),
            for_this_specimen({"load": {"sign": -1}}),
            code="reverse-load",
        )
        # A record that is loaded one way only gives the same values whichever channel is reversed.
        asks = both_are_free and not only_negative and not only_positive
        return -1, 1, [Finding("sign-reversed", note, asks, (other,))]
    note = Text("With the signs that were set, the displacement and the load have opposite signs.")
    other_sign = -(spec.displacement.sign or 1)
    reverse = Answer(
        Text("Reverse the displacement"),
        for_this_specimen({"displacement": {"sign": other_sign}}),
        code="reverse-displacement",
    )
    return 1, 1, [Finding("sign-reversed", note, asks=True, answers=(reverse,))]


def unclear_signs(spec: ReadSpec) -> list[Finding]:
    """Ask what `sign: yes` means."""
    roles = [role for role in (LOAD, DISPLACEMENT) if getattr(spec, role).sign is True]
    if not roles:
        return []
    text = Text('A sign is given as "yes", which may mean "reverse it" or "keep it". It was kept.')
    reverse = Answer(
        Text("Reverse the sign"),
        for_this_specimen({role: {"sign": -1} for role in roles}),
        code="reverse-sign",
    )
    keep = Answer(
        Text("Keep the sign as logged"),
        for_this_specimen({role: {"sign": 1} for role in roles}),
        code="keep-sign",
    )
    return [Finding("sign-unclear", text, True, (reverse, keep))]


def are_opposed(displacement: Floats, load: Floats) -> bool:
    """Tell whether the specimen seems to move against the load, and to give energy and not absorb it."""
    d, p = clipped(thinned(displacement)), clipped(thinned(load))
    is_thinned = len(load) > len(p)
    if is_thinned and np.abs(np.diff(d)).mean() > 0.05 * np.ptp(d) > 0:
        # The samples are too far apart to follow the loops, so look at a shorter part.
        fewer = max(len(p), len(load) // 4)
        return are_opposed(displacement[:fewer], load[:fewer])
    steps = clipped(np.diff(d))  # a gauge that is zeroed again must not decide the result
    same_side = _balance(p[1:] * np.cumsum(steps))
    absorbs_energy = _balance((p[1:] + p[:-1]) * steps)
    return same_side + absorbs_energy < -0.25


def _balance(values: Floats) -> float:
    """Return 1 if all values are positive, −1 if all are negative, and a share in between otherwise."""
    total = np.abs(values).sum()
    return float(values.sum() / total) if total else 0.0
