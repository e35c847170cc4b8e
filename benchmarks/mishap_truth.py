"""The true P0 of a synthetic series, from its backbones. It uses no code of shiguchi."""

from math import sqrt

import numpy as np
from mishap_tests import HEIGHT, Array, Test

# The tolerance factors at 75 % confidence: the 50 % limit of three walls, and the 95 % limit of six joints.
_FACTORS = {3: 0.4714, 6: 2.3356}
_POINTS = 4000


def true_p0(tests: list[Test]) -> float | None:
    """Return the least lower limit of the criteria. It is None if a specimen has no yield point."""
    specimens = [_criteria(test) for test in tests]
    if not all("Py" in criteria for criteria in specimens):
        return None
    limits = []
    for name in specimens[0]:
        values = np.array([criteria[name] for criteria in specimens])
        limits.append(float(values.mean() - _FACTORS[len(tests)] * values.std(ddof=1)))
    return min(limits)


def _criteria(test: Test) -> dict[str, float]:
    """Return the criteria of the sides that the config rates."""
    rated = _of_a_side(test, 1)
    if test.side != "weaker":
        return rated
    other = _of_a_side(test, -1)
    d, p = _envelope(test, -1)
    was_stopped = d[-1] < test.limit and p[p.argmax() :].min() > 0.8 * p.max()
    if was_stopped:
        other = {name: value for name, value in other.items() if name == "P_at"}
    elif "Py" not in other:
        return other
    return {name: min(value, other.get(name, value)) for name, value in rated.items()}


def _envelope(test: Test, sign: int) -> tuple[Array, Array]:
    """Return the side's backbone as far as it was tested. A crack shows from the farthest point so far."""
    d = np.linspace(0, min(test.reach(sign), test.limit), _POINTS)
    p = test.backbones[sign](d)
    crack = test.crack
    if crack and sign * test.tips[crack.stroke] > 0:
        broken = d >= min(
            max(crack.at, test.reach(sign, crack.stroke)), d[-1] if d[-1] < test.limit else np.inf
        )
        p = np.where(broken, crack.left * p, p)
    return d, p


def _of_a_side(test: Test, sign: int) -> dict[str, float]:
    """Return one side's criteria, by the 10/40/90 % method."""
    d, p = _envelope(test, sign)
    top = int(p.argmax())
    peak = float(p[top])
    criteria = {"2/3Pmax": 2 / 3 * peak}
    if test.is_wall:
        angle = 1 / 150 if test.recipe == "sum" else 1 / 120
        criteria["P_at"] = float(np.interp(angle * HEIGHT, d, p))

    def reaches(load: float) -> float:
        after = int(np.argmax(p >= load))
        return float(np.interp(load, p[after - 1 : after + 1], d[after - 1 : after + 1]))

    low, middle, high = reaches(0.1 * peak), reaches(0.4 * peak), reaches(0.9 * peak)
    first_slope = 0.3 * peak / (middle - low)
    second_slope = 0.5 * peak / (high - middle)
    if first_slope <= second_slope:
        return criteria
    first_intercept = 0.1 * peak - first_slope * low
    third_intercept = float((p - second_slope * d).max())
    py = first_intercept + first_slope * (third_intercept - first_intercept) / (first_slope - second_slope)
    if not 0 < py <= peak:
        return criteria
    stiffness = py / reaches(py)
    fallen = np.flatnonzero(p[top:] <= 0.8 * peak)
    end = top + int(fallen[0]) if fallen.size else len(d) - 1
    du = float(d[end])
    square = du**2 - 2 * float(np.trapezoid(p[: end + 1], d[: end + 1])) / stiffness
    if square < 0:
        return criteria
    criteria["Py"] = py
    if test.is_wall:
        pu = stiffness * (du - sqrt(square))
        criteria["0.2Pu/Ds"] = 0.2 * pu * sqrt(2 * du * stiffness / pu - 1)
    return criteria
