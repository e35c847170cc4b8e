"""Pinching4 (Lowes, Mitra and Altoontash): four points a side, pinched loops, and three kinds of damage."""

from itertools import pairwise, product

from shiguchi.opensees.materials.parameters import (
    CEILING,
    Material,
    Range,
    Scales,
    Side,
    Values,
    corners,
    for_sides,
    one_hump,
)

_CAPACITY = 10.0
"""The energy at which all damage jumps to its limit, over the energy of the test."""
_LIMITS = {"K": 0.95, "D": 1.0, "F": 0.9}

SHARED = {
    # The damage at the end of the test, from displacement and from energy, and the powers of each.
    "gK1": Range(0, 1.2),
    "gK2": Range(0, 1.2),
    "gK3": Range(0.2, 3, log=True),
    "gD1": Range(0, 1),
    "gD2": Range(0, 1),
    "gD3": Range(0.1, 3, log=True),
    "gF1": Range(0, 0.8),
    "gF2": Range(0, 0.8),
    "gF3": Range(0.5, 5, log=True),
}
BY_SIDE = {
    **{f"d{i}": Range(0.001, 2.0, log=True) for i in (1, 2, 3, 4)},
    **{f"f{i}": Range(0.02, CEILING) for i in (1, 2, 3)},
    "f4": Range(0.01, 0.995),  # over f3: a last segment that rises would rise for ever
    "rDisp": Range(0, 0.95),  # below 0, cycles can create energy
    "rForce": Range(0.005, 0.95),
    # Over rForce. At or above 1, OpenSees ignores rForce. Below 0, small cycles create energy.
    "uForce": Range(0, 0.98),
}


def _points(values: Values, side: Side) -> tuple[list[float], list[float]]:
    """Return the displacements and the forces of one side's four points."""
    f = one_hump([side.peak * values[f"f{i}{side.name}"] for i in (1, 2, 3)])  # flat gives wrong forces
    return side.displacements(values, (1, 2, 3, 4), f), [*f, f[2] * values[f"f4{side.name}"]]


def _area(d: list[float], f: list[float]) -> float:
    """Return the area under an envelope."""
    points = [(0.0, 0.0), *zip(d, f, strict=True)]
    return sum((d1 - d0) * (f0 + f1) / 2 for (d0, f0), (d1, f1) in pairwise(points))


def arguments(values: Values, scales: Scales) -> list[str | float]:
    """Turn the searched ratios into the arguments of the command: envelopes, pinching, and damage."""
    envelopes = [_points(values, side) for side in scales.sides]
    found: list[str | float] = []
    for sign, (displacements, forces) in zip((1, -1), envelopes, strict=True):
        for d, f in zip(displacements, forces, strict=True):
            found += [sign * f, sign * d]
    for side in scales.sides:
        r_disp, r_force, u_force = (values[name + side.name] for name in ("rDisp", "rForce", "uForce"))
        if scales.one_way:  # no loop through zero was seen, so assume that it is pinched
            r_disp = max(r_disp, r_force)
        found += [r_disp, r_force, u_force * r_force]
    reached = scales.reach / max(d[-1] for d, _ in envelopes)
    for kind, limit in _LIMITS.items():
        by_displacement, by_energy, power = (values[f"g{kind}{i}"] for i in (1, 2, 3))
        found += [by_displacement / reached**power, by_energy * _CAPACITY**power, power, power, limit]
    monotonic = max(_area(d, f) for d, f in envelopes)
    return [*found, _CAPACITY * scales.energy / monotonic, "energy"]


def starts(scales: Scales) -> list[Values]:
    """Guess nine sets of values: three envelopes, each with three shapes of loop."""

    def guess(first: float, r_disp: float, r_force: float, u_force: float) -> Values:
        def of_side(side: Side) -> Values:
            d = corners(side, 4, first)
            f = [max(side.load_at(x), 0.02) for x in d]
            found = {f"d{i + 1}": d[i] for i in range(4)} | {f"f{i + 1}": f[i] for i in range(3)}
            return found | {
                "f4": min(f[3] / f[2], 0.9),
                "rDisp": r_disp,
                "rForce": r_force,
                "uForce": u_force,
            }

        damage = {"gK1": 0.1, "gK2": 0.05, "gK3": 1, "gD1": 0.05, "gD2": 0.05, "gD3": 0.5}
        return damage | {"gF1": 0.02, "gF2": 0.02, "gF3": 2} | for_sides(scales, of_side)

    loops = [(0.6, 0.15, 0.1), (0.3, 0.3, 0.1), (0.1, 0.6, 0.5)]
    return [guess(first, *loop) for first, loop in product((0.15, 0.4, 0.7), loops)]


PINCHING4 = Material("Pinching4", SHARED, BY_SIDE, starts, arguments)
