"""Rates one tested specimen after each standard that needs its record."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.mixing import mean_part
from shiguchi.rating.standards import astm_e2126, en_12512, en_26891
from shiguchi.rating.standards.rated import Rated, ends_unbroken
from shiguchi.results.sides import left_out
from shiguchi.results.specimens import Specimen, SpecimenResult


@dataclass(frozen=True)
class Tested:
    """A specimen's rated row and its record."""

    row: Specimen
    record: SpecimenResult
    f_est: float | None
    """The estimated greatest load of EN 26891, if the config gives it."""

    def sides(self, reach: float | None) -> list[Specimen]:
        """Return the sides that count, by the standard's own limit. The series' limit is not used."""
        rows = []
        for side in self.record.sides:
            row = side.specimen
            if row.side not in SIGNS or not row.envelope:
                continue
            if row.ending != "failed":
                row = replace(row, ending="stopped" if ends_unbroken(row.envelope, reach) else "limit")
            rows.append(row)
        ignored = left_out(rows)
        return [row for row in rows if row.side not in ignored]

    def rated_sides(self, reach: float | None) -> list[Specimen]:
        """Return the one rated side, or the sides that count if both are rated."""
        return [self.row] if self.row.side in SIGNS else self.sides(reach)

    @property
    def is_reversed(self) -> bool:
        return any(cycle.amplitude_pos and cycle.amplitude_neg for cycle in self.record.cycles)

    def reach(self, slip_mm: float) -> float | None:
        """Return a standard's limit on the slip. It does not apply to an angle."""
        return slip_mm if self.record.kind == "joint" else None

    def tips(self, side: str) -> en_12512.Tips:
        """Return the amplitude and the greatest load of each cycle that loaded a side."""
        tips = []
        for cycle in self.record.cycles:
            amplitude = cycle.amplitude_pos if side == "+" else cycle.amplitude_neg
            load = cycle.P_pos if side == "+" else cycle.P_neg
            if amplitude and load is not None:
                tips.append((amplitude, load))
        return tips


def _with_flags_of_sides(rated: Rated, *rows: Specimen) -> Rated:
    """Add the sides' flags. A side that broke at its last reading has failed, so `no-fall` is removed."""
    flags = list(rated.flags)
    if all(row.ending == "failed" for row in rows):
        flags = [flag for flag in flags if flag != "no-fall"]
    if any("overridden" in row.flags for row in rows):
        flags.append("overridden")
    return Rated(rated.values, tuple(flags))


def _after_en_26891(tested: Tested) -> Rated:
    row, reach = tested.row, tested.reach(en_26891.REACH_MM)
    f_est = tested.f_est or row.values.get("Pmax")
    if not row.envelope or not f_est:
        return Rated(flags=("no-record",))
    # The unloading is looked for on the side whose envelope is rated.
    sides = tested.rated_sides(reach)
    side = next((one for one in sides if one.envelope is row.envelope), sides[0]).side
    rated = en_26891.rate(row.envelope, SIGNS[side] * tested.record.load, f_est, reach)
    return _with_flags_of_sides(rated, row)


def _after_en_12512(tested: Tested) -> Rated:
    """Under `side: weaker`, the less ductile side is rated. A blank D counts as the lower."""
    reach = tested.reach(en_12512.REACH_MM)
    rows = tested.rated_sides(reach)
    if tested.row.side == "mean" and len(rows) > 1:
        rows = [tested.row]
    by_side = []
    for row in rows:
        assert row.envelope
        sides = [row.side] if row.side in SIGNS else list(SIGNS)
        tips = [tested.tips(side) for side in sides]
        rated = en_12512.rate(row.envelope, tips, tested.is_reversed, reach, row.own_du)
        by_side.append(_with_flags_of_sides(rated, row))
    least_ductile = min(by_side, key=lambda rated: rated.values["D"] or 0)
    losses = [rated.values["impairment"] for rated in by_side]
    worst_loss = max((loss for loss in losses if loss is not None), default=None)
    return replace(least_ductile, values={**least_ductile.values, "impairment": worst_loss})


def _after_astm_e2126(tested: Tested) -> Rated:
    """The standard rates the mean envelope if both sides count, whichever side the series rates."""
    sides = tested.sides(None)
    if len(sides) < 2:
        row = tested.rated_sides(None)[0]
        assert row.envelope
        return _with_flags_of_sides(astm_e2126.rate(row.envelope, False, row.own_du), row)
    curve, du = tested.row.envelope, tested.row.own_du
    if tested.row.side != "mean":
        mean = mean_part([(side.envelope, side.own_du) for side in sides if side.envelope], None)
        curve = mean.curve
        du = mean.fit.du if mean.unbroken else None
    assert curve
    return _with_flags_of_sides(astm_e2126.rate(curve, tested.is_reversed, du), *sides)


@dataclass(frozen=True)
class RecordStandard:
    """A standard that rates each specimen from its record."""

    units: Mapping[str, str]
    """Of each of its values. `{load}` and `{displacement}` stand for the series' units."""
    rate: Callable[[Tested], Rated]


RECORD_STANDARDS = {
    "en-26891": RecordStandard(en_26891.UNITS, _after_en_26891),
    "en-12512": RecordStandard(en_12512.UNITS, _after_en_12512),
    "astm-e2126": RecordStandard(astm_e2126.UNITS, _after_astm_e2126),
}
