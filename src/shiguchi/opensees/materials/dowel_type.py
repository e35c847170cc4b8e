"""DowelType (Dong et al., 2021): smooth pinched loops under an envelope of straight segments."""

from itertools import product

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

_POINTS = range(1, 6)
_LAST = 3.0
"""Where the envelope has fallen to zero, over the tested range. Past it, the force is zero for ever."""
_STRONG = 0.7
"""With so many points, a fit would otherwise meet the peak by a thin spike at some small displacement."""
_GAMMA = 1.0
"""No damage from energy. With this envelope, OpenSees takes the energy of side − as negative. The damage then
has a pole, and the forces depend on the size of the steps."""

SHARED = {
    "Fi": Range(0.003, 0.7, log=True),
    "Kp": Range(0.001, 0.9, log=True),  # over the initial stiffness
    "Ru": Range(0.7, 30, log=True),
    "c": Range(0.1, 1.9),
    "beta": Range(1, 1.5),
    "eta": Range(0, 0.6),
    "Dy": Range(0.005, 1, log=True),
    "alpha_p": Range(0, 2),
    "alpha_u": Range(0, 1.2),
    "alpha_r": Range(0, 1.5),
}
BY_SIDE = {
    **{f"d{i}": Range(0.001, 1.5, log=True) for i in _POINTS},
    **{f"f{i}": Range(0.02, CEILING) for i in _POINTS},
}


def arguments(values: Values, scales: Scales) -> list[str | float]:
    """Turn the searched ratios into the arguments of the command: the loops, and then the envelope."""
    envelope: list[float] = []
    stiffnesses = []
    for sign, side in zip((1, -1), scales.sides, strict=True):
        f = one_hump([side.peak * values[f"f{i}{side.name}"] for i in _POINTS])
        d = side.displacements(values, _POINTS, f)
        stiffnesses.append(f[0] / d[0])
        d.append(max(_LAST * scales.reach, 1.1 * d[-1]))
        f.append(0.01 * f[-1])
        for displacement, force in zip(d, f, strict=True):
            envelope += [sign * displacement, sign * force]
    scaled = {"Fi": min(side.peak for side in scales.sides), "Kp": min(stiffnesses), "Dy": scales.reach}
    fi, kp, ru, c, beta, *rest = (values[name] * scaled.get(name, 1) for name in SHARED)
    return [fi, kp, ru, c, beta, _GAMMA, *rest, "-piecewise", *envelope]


def starts(scales: Scales) -> list[Values]:
    """Guess nine sets of values: three envelopes, each with three shapes of loop."""

    def guess(first: float, fi: float, ru: float, alpha_r: float) -> Values:
        def of_side(side: Side) -> Values:
            d = corners(side, len(_POINTS), first)
            return {f"d{i}": d[i - 1] for i in _POINTS} | {f"f{i}": side.load_at(d[i - 1]) for i in _POINTS}

        side = scales.stronger
        loops = {"Fi": fi, "Kp": 0.1, "Ru": ru, "c": 1, "beta": 1.05, "eta": 0.2 * fi}
        decay = {"Dy": side.rises_to(0.6) * side.reach / scales.reach, "alpha_p": 1, "alpha_u": 0.1}
        return loops | decay | {"alpha_r": alpha_r} | for_sides(scales, of_side)

    loops = [(0.05, 2, 0.5), (0.05, 6, 0.2), (0.3, 2, 0.6)]
    return [guess(first, *loop) for first, loop in product((0.2, 0.4, 0.6), loops)]


DOWEL_TYPE = Material("DowelType", SHARED, BY_SIDE, starts, arguments, _STRONG)
