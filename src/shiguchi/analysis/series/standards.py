"""`also:`: a series' values by other regions' standards. They do not change its other values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from shiguchi.config.series import SeriesSettings
from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.mixing import mean_part
from shiguchi.quantities import Row
from shiguchi.rating.design import unique
from shiguchi.rating.limits import mean_and_cv
from shiguchi.rating.standards import astm_e2126, en_12512, en_14358, en_26891
from shiguchi.rating.standards.rated import Rated, ends_unbroken, raised
from shiguchi.results.series import Series
from shiguchi.results.sides import left_out
from shiguchi.results.specimens import Specimen, SpecimenResult

# Flags on the records apply to these values too. Flags on the 10/40/90 % fit do not.
_INHERITED = (
    "overridden",
    "duplicate",
    "pilot",
    "doubtful-data",
    "open-question",
    "assumed-input",
    "excluded",
)


@dataclass(frozen=True)
class _Test:
    specimen: Specimen
    record: SpecimenResult
    f_est: float | None

    def sides(self, reach: float | None) -> list[Specimen]:
        """The sides that failed or reached the standard's own limit. The series' limit is not used."""
        rows = [
            replace(row, ending="stopped" if ends_unbroken(row.envelope, reach) else "limit")
            if row.ending != "failed"
            else row
            for row in (side.specimen for side in self.record.sides)
            if row.side in SIGNS and row.envelope
        ]
        return [row for row in rows if row.side not in left_out(rows)]

    def rated_sides(self, reach: float | None) -> list[Specimen]:
        return [self.specimen] if self.specimen.side in SIGNS else self.sides(reach)

    @property
    def is_reversed(self) -> bool:
        return any(cycle.amplitude_pos and cycle.amplitude_neg for cycle in self.record.cycles)

    def reach(self, slip_mm: float) -> float | None:
        return slip_mm if self.record.kind == "joint" else None


def _of_sides(rated: Rated, *rows: Specimen) -> Rated:
    """Adds the sides' flags. A side that broke at its last reading has failed, so `no-fall` is removed."""
    failed = all(row.ending == "failed" for row in rows)
    flags = (*rated.flags, *raised({"overridden": any("overridden" in row.flags for row in rows)}))
    return Rated(rated.values, tuple(flag for flag in flags if not (failed and flag == "no-fall")))


def _after_en_26891(test: _Test) -> Rated:
    row, reach = test.specimen, test.reach(en_26891.REACH_MM)
    if not (row.envelope and (f_est := test.f_est or row.values.get("Pmax"))):
        return Rated(flags=("no-record",))
    side = min(test.rated_sides(reach), key=lambda side: side.envelope is not row.envelope).side
    return _of_sides(en_26891.rate(row.envelope, SIGNS[side] * test.record.load, f_est, reach), row)


def _after_en_12512(test: _Test) -> Rated:
    """Under `side: weaker`, the less ductile side is rated. A blank D counts as the lower."""
    cycles, reach = test.record.cycles, test.reach(en_12512.REACH_MM)
    plus, minus = [(c.amplitude_pos, c.P_pos) for c in cycles], [(c.amplitude_neg, c.P_neg) for c in cycles]
    sides, found = test.rated_sides(reach), []
    for row in [test.specimen] if test.specimen.side == "mean" and len(sides) > 1 else sides:
        both = {"+": [plus], "-": [minus]}.get(row.side, [plus, minus])
        tips = [[(d, p) for d, p in side if d and p is not None] for side in both]
        assert row.envelope
        found.append(_of_sides(en_12512.rate(row.envelope, tips, test.is_reversed, reach, row.own_du), row))
    losses = [loss for each in found if (loss := each.values["impairment"]) is not None]
    least = min(found, key=lambda each: each.values["D"] or 0)
    return replace(least, values={**least.values, "impairment": max(losses, default=None)})


def _after_astm_e2126(test: _Test) -> Rated:
    sides = test.sides(None)
    row = test.specimen if len(sides) > 1 else test.rated_sides(None)[0]
    curve, du = row.envelope, row.own_du
    if len(sides) > 1 and row.side != "mean":
        mean = mean_part([(side.envelope, side.own_du) for side in sides if side.envelope], None)
        curve, du = mean.curve, mean.fit.du if mean.unbroken else None
    assert curve
    rated = astm_e2126.rate(curve, len(sides) > 1 and test.is_reversed, du)
    return _of_sides(rated, *(sides if len(sides) > 1 else [row]))


_OF_A_RECORD: dict[str, tuple[Mapping[str, str], Callable[[_Test], Rated]]] = {
    "en-26891": (en_26891.UNITS, _after_en_26891),
    "en-12512": (en_12512.UNITS, _after_en_12512),
    "astm-e2126": (astm_e2126.UNITS, _after_astm_e2126),
}


def standard_tables(
    series: Series, records: Sequence[SpecimenResult], settings: SeriesSettings
) -> dict[str, tuple[Row, ...]]:
    """The series' rows of `standards` and `standard_means`."""
    rows: list[Row] = []
    means: list[Row] = []
    found = {
        standard: list(_each_specimen(series, records, settings, _OF_A_RECORD[standard][1]))
        for standard in settings.also
        if standard in _OF_A_RECORD
    }
    for standard in unique(settings.also):
        if standard not in found:
            columns = {name: [row.values.get(name) for row in series.rated] for name in ("Pmax", "Py")}
            if "en-26891" in found:
                columns["Fmax"] = [rated.values.get("Fmax") for row, rated in found["en-26891"] if row.rated]
            for name, values in columns.items():
                rated = _characteristic(series, f"{name}_k", values)
                rows += _rows(series, "", standard, {f"{name}_k": "{load}"}, rated)
            continue
        units = _OF_A_RECORD[standard][0]
        for specimen, rated in found[standard]:
            rows += _rows(series, specimen.name, standard, units, rated)
        if not found[standard]:
            rows += _rows(series, "", standard, units, Rated(flags=("no-record",)))
        elif counted := [rated for specimen, rated in found[standard] if specimen.rated]:
            means += (_mean(series, standard, name, unit, counted) for name, unit in units.items())
    return {"standards": tuple(rows), "standard_means": tuple(means)}


def _each_specimen(
    series: Series,
    records: Sequence[SpecimenResult],
    settings: SeriesSettings,
    rate: Callable[[_Test], Rated],
) -> Iterator[tuple[Specimen, Rated]]:
    """Includes pilots, because a monotonic pilot is often the only record that suits EN 26891."""
    by_name = {record.name: record for record in records}
    for specimen in series.specimens if records else ():
        if specimen.rated or "pilot" in specimen.flags:
            if not ((record := by_name.get(specimen.name)) and specimen.envelope):
                yield specimen, Rated(flags=("no-record",))
                continue
            rated = rate(_Test(specimen, record, settings.f_est))
            asked = any(q.is_open and q.specimen in ("", specimen.name) for q in series.questions)
            said = (*specimen.flags, *raised({"doubtful-data": record.doubtful, "open-question": asked}))
            yield specimen, Rated(rated.values, unique((*rated.flags, *(f for f in _INHERITED if f in said))))


def _characteristic(series: Series, name: str, values: Sequence[float | None]) -> Rated:
    known = [value for value in values if value and value > 0]
    against = raised(
        {
            "incomplete": series.problems,
            "no-record": not values,
            "missing-values": len(known) < len(values),
            "under-three": 0 < len(values) < en_14358.FEWEST,
        }
    )
    inherited = (flag for flag in series.flags if flag in _INHERITED)
    return Rated({} if against else {name: en_14358.characteristic(known)}, (*against, *inherited))


def _rows(series: Series, specimen: str, standard: str, units: Mapping[str, str], rated: Rated) -> list[Row]:
    return [
        {
            **_head(series, standard, name, unit),
            "specimen": specimen,
            "value": rated.values.get(name),
            "flags": ";".join(rated.flags),
        }
        for name, unit in units.items()
    ]


def _mean(series: Series, standard: str, name: str, unit: str, counted: Sequence[Rated]) -> Row:
    known = [value for rated in counted if (value := rated.values.get(name)) is not None]
    mean, cv = mean_and_cv(known)
    lacking = raised({"missing-values": 0 < len(known) < len(counted), "incomplete": series.problems})
    asked = raised({"open-question": "open-question" in series.flags})
    flags = unique((*(flag for rated in counted for flag in rated.flags), *lacking, *asked))
    return {
        **_head(series, standard, name, unit),
        "n": len(known),
        "mean": mean,
        "cv": cv,
        "flags": ";".join(flags),
    }


def _head(series: Series, standard: str, name: str, unit: str) -> Row:
    unit = unit.format(load=series.load_unit, displacement=series.displacement_unit)
    return {"series": series.name, "standard": standard, "quantity": name, "unit": unit}
