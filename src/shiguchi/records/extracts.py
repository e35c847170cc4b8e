"""Recognises curves that a lab has drawn from a record: its envelope, its model, or data for a chart."""

import re

import numpy as np

from shiguchi.files.cells import Floats, fold

Points = tuple[Floats, Floats]
"""Displacements and loads."""

_NAMES = re.compile(
    r"(?<![a-z])(envelopes?|env|backbones?|skeleton|bi-?linear|eeep|charts?|graphs?|plots?)(?![a-z])"
    r"|hüllkurve|umhüllende|einhüllende|diagramm"
    r"|包絡|包らく|骨格|スケルトン|完全弾塑性|バイリニア|グラフ|作図|プロット|間引"
)
# A share of the record's range: room for rounding, and less than any two specimens differ by.
_NEAR = 0.002
_POINTS_TRIED = 40
_MOST_ROUNDING = 0.01
_CORNERS = 4
_MEAN = re.compile(r"(mean|average|avg|ave|mittel(wert)?|平均値?)[\W_]*(curves?|kurve|曲線)?")


def is_named_as_extract(name: str, or_mean: bool) -> bool:
    """Tell whether a name says envelope, model or chart. With `or_mean`, a mean curve counts too."""
    if _NAMES.search(fold(name)):
        return True
    return or_mean and bool(_MEAN.fullmatch(fold(name)))


def without_extract_words(name: str) -> str:
    """Return `nail-1` for `nail-1_envelope`."""
    return re.sub(rf"(?i)[\s_(（-]*(?:{_NAMES.pattern})(?:線|曲線|用)?[)）]?$", "", name)


def is_model_of(curve: Points, record: Points) -> bool:
    """Tell whether a curve is a few corners, no higher than a long record, as an elasto-plastic model is."""
    (_, load), (_, whole_load) = curve, record
    if len(load) > min(_CORNERS, len(whole_load) // 20):
        return False
    peak, whole_peak = np.abs(load).max(), np.abs(whole_load).max()
    return bool(0.6 * whole_peak < peak < 1.01 * whole_peak)


def is_taken_from(curve: Points, record: Points) -> bool:
    """Tell whether its peak and nearly all other points lie on the record, even if zeroed or reversed."""
    (d, p), (whole_d, whole_p) = curve, record
    if not 3 <= len(d) <= len(whole_d) or not np.ptp(whole_d) or not np.ptp(whole_p):
        return False
    if 2 * len(d) > len(whole_d):
        # Two specimens can be very alike, so here only the very same readings count. A whole copy may have
        # been pasted over another specimen's readings, and is asked about.
        return len(d) < len(whole_d) and bool(np.isin(p, whole_p).all() and np.isin(d, whole_d).all())
    origins = {(0, 0), (whole_d[0], 0), (whole_d[0], whole_p[0])}
    sizes = np.abs(d), np.abs(p)
    return any(_lies_on(sizes, (np.abs(whole_d - d0), np.abs(whole_p - p0))) for d0, p0 in origins)


def is_copy_of(curve: Points, record: Points) -> bool:
    """Tell whether two curves are the same row for row, apart from rounding, sign and zero."""
    if len(curve[0]) != len(record[0]):
        return False
    for own, other in zip(curve, record, strict=True):
        difference = np.abs(own - own[0]) - np.abs(other - other[0])
        if np.abs(difference).max() >= _NEAR / 4 * np.ptp(other):
            return False
    return True


def _rounding(values: Floats) -> float:
    """Return half of the last digit as a share of the range, for an envelope that was typed or rounded."""
    for step in (1, 0.1, 0.01):
        if values.max() and np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-6):
            return float(step / 2 / values.max())
    return 0.0


def _lies_on(curve: Points, record: Points) -> bool:
    """Tell whether a curve lies on a record. Neither has signs."""
    (d, p), (whole_d, whole_p) = curve, record
    # Points are complex numbers here, with both axes scaled to one.
    path = whole_d / whole_d.max() + 1j * whole_p / whole_p.max()
    points = d / whole_d.max() + 1j * p / whole_p.max()
    starts, steps = path[:-1], np.diff(path)
    squared_lengths = np.maximum(np.abs(steps) ** 2, 1e-30)
    near = np.clip(np.hypot(_rounding(d), _rounding(p)), _NEAR, _MOST_ROUNDING)

    def is_near(point: complex) -> bool:
        along = np.clip(((point - starts) * steps.conj()).real / squared_lengths, 0, 1)
        return bool(np.abs(starts + along * steps - point).min() < near)

    if not is_near(points[p.argmax()]):
        return False
    tried = points[np.linspace(0, len(points) - 1, min(len(points), _POINTS_TRIED)).astype(int)]
    # The origin is often added, and the last point is often put at 0.8 Pmax between two cycles.
    misses = [point for point in tried if point != 0 and not is_near(point)]
    allowed = max(1, len(tried) // 10) if len(tried) > 5 else 0
    return len(misses) <= allowed
