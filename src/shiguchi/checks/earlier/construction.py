"""Questions on the envelope's shape, where it makes the 10/40/90 % method unreliable."""

from collections.abc import Iterator

import numpy as np

from shiguchi.checks.earlier.signals import CLEARLY, NOTABLE
from shiguchi.checks.readings import MATTERS, asked, ratio, rounded
from shiguchi.curves.bilinear import Fit, construction, shifted_yield_points, yield_point
from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import Choices, SideFit
from shiguchi.curves.slack import slack_of
from shiguchi.results.labels import YIELD_METHODS
from shiguchi.results.questions import LEAVE_OUT, Answer, Finding, question
from shiguchi.text import Text

_ROUNDING = 1e-6
_SAME = 0.01  # of Py: an answer that changes it by less does not help
_FLAT = 0.001  # of the load: real curves are rougher than this, but a clipped signal is not
_FEWEST_FLAT = 5  # readings: fewer may be equal by chance
_NEAR_TOP = 0.01  # of the load: a step that is well above that noise
_AT_AN_ANGLE = 1.5  # times the step before: a curve that levels off takes longer for each step
_BY_CHANCE = 0.2  # of the displacement: real curves are not flat for so long
_LATE = 0.5  # of the displacement at the peak: an earlier rise is only the end of the slack
_CARRIED = 0.2  # of the peak: a slide at a lower load is friction


def slack(used: SideFit) -> list[Finding]:
    if used.choices.slack or not used.fit.dy or slack_of(used.cut) < NOTABLE * used.fit.dy:
        return []
    text = Text("The specimen moves before it carries load. This slack is counted in its displacement.")
    return asked("slack", text, used, used.but(slack="auto"), _without_slack(), "Py")


def _without_slack() -> Answer:
    return Answer(Text("Remove the slack"), {"slack": "auto"})


def clipped_load(curve: Curve, used: SideFit, digit: float) -> list[Finding]:
    """Asks about a flat top that begins with a corner. `digit` is the step of a rounded load."""
    d, p = curve.displacement, curve.load
    if np.count_nonzero(p == curve.peak) == 1:  # the greatest reading keeps its noise
        d, p = np.delete([d, p], p.argmax(), axis=1)
    level, curve = np.median(p[p >= (1 - _NEAR_TOP) * p.max()]), Curve(d, p)
    flat, floor = np.flatnonzero(np.abs(p - level) <= _FLAT * level), (1 - _FLAT) * level
    if len(np.unique(d[flat])) < _FEWEST_FLAT or len(flat) < np.ptp(flat) - len(flat):
        return []
    exact = np.count_nonzero(p > (1 - _ROUNDING) * p.max()) >= _FEWEST_FLAT
    # A rounded load stays on each value for a while. It does so as it falls, too.
    way_down = d[flat[-1] + np.count_nonzero(p[flat[-1] + 1 :] > floor - digit)] - d[flat[-1]]
    for near in (_NEAR_TOP, _FLAT) if exact else (_NEAR_TOP,):
        step = max(2 * digit, near * level)
        low, middle, top = (curve.rises_to(floor - count * step) or 0.0 for count in (2, 1, 0))
        at_an_angle = top - middle <= _AT_AN_ANGLE * (middle - low) or np.sum(d[: flat[0]] > low) <= 1
        explained = CLEARLY * (2 - exact) * max(top - low, way_down)
        long = np.ptp(d[flat]) > max(explained, (NOTABLE if exact else _BY_CHANCE) * top)
        if at_an_angle and long and (used.fit.Pmax or 0) >= floor:
            text = Text("The load is flat at its greatest value, as at the end of a load cell's range.")
            return [question("load-clipped", text, LEAVE_OUT, quantity="Pmax")]
    return []


def jig_bears(used: SideFit) -> list[Finding]:
    """Asks if the load rises steeply to its peak, long after the specimen has yielded."""
    top = int(used.cut.load.argmax())
    d, p = used.cut.displacement[: top + 1], np.maximum.accumulate(used.cut.load[: top + 1])
    start = _LATE * d[top]
    at = int(np.argmin(np.divide(p, d, out=np.full(len(d), np.inf), where=d > start)))  # the least secant
    latest = max(d[top - 1], (1 - _NEAR_TOP) * d[top])  # one vertical step is where two cycles were joined
    if not (start < d[at] < latest and _CARRIED * p[top] < p[at] < p[top] / MATTERS):
        return []
    before, after = (p[at] - np.interp(start, d, p)) / (d[at] - start), (p[top] - p[at]) / (d[top] - d[at])
    if before >= p[at] / d[at] or after < CLEARLY * before:
        return []
    text = Text("The load rises steeply long after yield, as when the jig or the specimen touches something.")
    answer = Answer(Text("Count the curve only up to {end}", end=f"{d[at]:.4g}"), {"limit": rounded(d[at])})
    return [question("jig-bears", text, answer, quantity="Pmax", other=used.but(end=d[at]))]


def yielding(used: SideFit) -> list[Finding]:
    """Asks at most one question, on the worst problem with the yield point."""
    if not (doubt := next(_doubts(used), None)):
        return []
    flag, text = doubt
    ways = [(answer, used.but(**changed)) for answer, changed in _ways_out(flag, used)]
    ways = [
        way
        for way in ways
        if ratio(way[1].fit.Py, used.fit.Py or np.inf) > 1 + _SAME and is_possible(way[1].fit)
    ]
    # Prefer answers that raise no new doubt, then those that keep the method, then the lowest Py.
    ways.sort(key=lambda way: (any(_doubts(way[1])), "yield_method" in way[0].settings and way[1].fit.Py))
    answers = [answer for answer, _ in (ways if flag == "no-yield-point" else ways[:2])]
    return [question(flag, text, *answers, LEAVE_OUT, quantity="Py")]


def is_possible(fit: Fit) -> bool:
    """Whether the model has all its values, and Pu is between Py and a little over Pmax."""
    return bool(fit.Py and fit.Pu and fit.Pmax and fit.Py * (1 - _ROUNDING) <= fit.Pu <= MATTERS * fit.Pmax)


def _doubts(used: SideFit) -> Iterator[tuple[str, Text]]:
    cut, fit, choices = used.cut, used.fit, used.choices
    if not (fit.Py and fit.Pmax):
        yield "no-yield-point", _why_none(cut, choices)
        return
    if fit.Pu and fit.Pu < fit.Py * (1 - _ROUNDING):
        yield "Pu-under-Py", Text("The ultimate strength Pu is lower than the yield strength Py.")
    if not choices.is_usual:
        return
    if not 0.4 - _ROUNDING <= fit.Py / fit.Pmax <= 0.9 + _ROUNDING:  # no threshold: the method's levels
        yield "Py-out-of-range", Text("Py is outside the range 0.4 to 0.9 Pmax.")
    if fit.Pu and fit.Pu > MATTERS * fit.Pmax:
        yield "Pu-above-Pmax", Text("The curve is so straight that Pu is well above the greatest load.")
    if "fragile" in fit.flags:
        yield (
            "fragile",
            Text("Py changes by over 10 %, or cannot be found, if line II ends 0.02 Pmax higher or lower."),
        )
    if "kinked" in fit.flags:
        yield (
            "kinked",
            Text(
                "There is a step near 0.4 Pmax. If line I ends a little higher or lower, Py changes by over"
                " 10 % or cannot be found."
            ),
        )


def _why_none(cut: Curve, choices: Choices) -> Text:
    if not choices.is_usual:
        return Text("There is no yield point: the chosen Py or method gives no elasto-plastic model.")
    if (lines := construction(cut)) is None:
        return Text("There is no yield point: the load rises with no displacement, so a line is vertical.")
    if lines[0].slope <= lines[1].slope * (1 + _ROUNDING):
        return Text(
            "There is no yield point: line I is no steeper than line II. The curve starts with slack,"
            " stiffens or stays straight."
        )
    if yield_point(cut) is None:
        return Text("There is no yield point: lines I and III meet above the greatest load.")
    return Text("There is no yield point: no model of that stiffness encloses the area under the envelope.")


def _ways_out(flag: str, used: SideFit) -> Iterator[tuple[Answer, dict[str, object]]]:
    fit, choices = used.fit, used.choices
    shifted = [point[1] for point in shifted_yield_points(used.cut).get(flag, ()) if point]
    py = max(shifted, key=lambda load: ratio(load, fit.Py), default=None)
    if py and ratio(py, fit.Py) > MATTERS:
        yield Answer(Text("Take Py from the moved line"), {"Py": rounded(py)}), {"Py": py}
    if not choices.slack and slack_of(used.cut):
        yield _without_slack(), {"slack": "auto"}
    for method in choices.methods:
        label = Text("Find Py by another method: {name}", name=YIELD_METHODS[method])
        keys = {"yield_method": method} | ({"Py": None} if choices.Py else {})
        yield Answer(label, keys), {"method": method, "Py": None}
