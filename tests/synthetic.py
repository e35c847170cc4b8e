"""Synthetic records whose backbone is known."""

import numpy as np

WORKED = np.array([(0, 0), (2, 5), (6, 8), (16, 10), (26, 7)], dtype=float).T


def backbone(d):
    """A nailed joint in kN and mm: it peaks at 18 mm, then softens."""
    rising = (8 + 0.15 * np.minimum(d, 18)) * (1 - np.exp(-np.minimum(d, 18) / 2))
    return rising - 0.3 * np.maximum(d - 18, 0)


def monotonic(step=0.01):
    d = np.arange(0, 30 + step / 2, step)
    return d, backbone(d)


def cyclic(step=0.02, signs=(1, -1), amplitudes=(1, 2, 4, 8, 12, 16, 22, 30), repeats=2):
    """Pinched loops. A reloading is 15 % short at the old tip, and is back on the backbone 10 % beyond it."""
    ds, ps, here = [[0.0]], [[0.0]], 0.0
    reached = dict.fromkeys(signs, 0.0)

    def leg(start, end):
        return np.linspace(start, end, max(2, round(abs(end - start) / step) + 1))[1:]

    for amplitude in np.repeat(amplitudes, repeats):
        for sign in signs:
            tip, start = reached[sign], sign * here
            d = leg(start, amplitude)
            p = backbone(np.maximum(d, 0))
            if tip:
                reload = 0.85 * backbone(tip) * ((d - start) / (tip - start)) ** 3
                p = np.where(d <= tip, reload, p * np.interp(d, [tip, 1.1 * tip], [0.85, 1]))
            back = leg(amplitude, max(amplitude - p[-1] / 6, 0.1 * amplitude))
            ds += [sign * d, sign * back]
            ps += [sign * p, sign * np.interp(back, [back[-1], amplitude], [0, p[-1]])]
            reached[sign], here = amplitude, sign * back[-1]
    return np.concatenate(ds), np.concatenate(ps)


def write(path, d, p, header="Displacement (mm),Load (kN)"):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as file:
        np.savetxt(file, np.column_stack([d, p]), fmt="%.8g", delimiter=",", header=header, comments="")
    return path
