"""`also:`: a series' values by other regions' standards. They do not change its other values."""

from collections.abc import Iterator, Mapping, Sequence

from shiguchi.analysis.series.standard_ratings import RECORD_STANDARDS, RecordStandard, Tested
from shiguchi.config.series import SeriesSettings
from shiguchi.quantities import Row
from shiguchi.rating.design import unique
from shiguchi.rating.limits import mean_and_cv
from shiguchi.rating.standards import en_14358
from shiguchi.rating.standards.rated import Rated, raised
from shiguchi.results.series import Series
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
Ratings = list[tuple[Specimen, Rated]]


def standard_tables(
    series: Series, records: Sequence[SpecimenResult], settings: SeriesSettings
) -> dict[str, tuple[Row, ...]]:
    """Return the series' rows of the tables `standards` and `standard_means`."""
    ratings = {}
    for name in unique(settings.also):
        if name in RECORD_STANDARDS:
            ratings[name] = _rate_each_specimen(series, records, settings, RECORD_STANDARDS[name])

    rows: list[Row] = []
    means: list[Row] = []
    for name in unique(settings.also):
        if name in ratings:
            rows += _specimen_rows(series, name, ratings[name])
            means += _mean_rows(series, name, ratings[name])
        else:
            rows += _characteristic_rows(series, name, ratings.get("en-26891"))
    return {"standards": tuple(rows), "standard_means": tuple(means)}


def _rate_each_specimen(
    series: Series, records: Sequence[SpecimenResult], settings: SeriesSettings, standard: RecordStandard
) -> Ratings:
    """Pilots are included, because a monotonic pilot is often the only record that suits EN 26891."""
    if not records:
        return []
    by_name = {record.name: record for record in records}
    asked = {question.specimen for question in series.questions if question.is_open}
    ratings = []
    for row in series.specimens:
        if not row.rated and "pilot" not in row.flags:
            continue
        if row.name not in by_name or not row.envelope:
            ratings.append((row, Rated(flags=("no-record",))))
            continue
        record = by_name[row.name]
        rated = standard.rate(Tested(row, record, settings.f_est))
        is_asked = "" in asked or row.name in asked
        own_flags = (*row.flags, *raised({"doubtful-data": record.doubtful, "open-question": is_asked}))
        inherited = [flag for flag in _INHERITED if flag in own_flags]
        ratings.append((row, Rated(rated.values, unique((*rated.flags, *inherited)))))
    return ratings


def _specimen_rows(series: Series, standard: str, ratings: Ratings) -> Iterator[Row]:
    units = RECORD_STANDARDS[standard].units
    if not ratings:
        yield from _rows(series, "", standard, units, Rated(flags=("no-record",)))
    for row, rated in ratings:
        yield from _rows(series, row.name, standard, units, rated)


def _mean_rows(series: Series, standard: str, ratings: Ratings) -> Iterator[Row]:
    """Yield the mean and the CV of each value, over the specimens that count."""
    counted = [rated for row, rated in ratings if row.rated]
    if not counted:
        return
    own_flags = [flag for rated in counted for flag in rated.flags]
    for name, unit in RECORD_STANDARDS[standard].units.items():
        values = [rated.values.get(name) for rated in counted]
        known = [value for value in values if value is not None]
        mean, cv = mean_and_cv(known)
        conditions = {
            "missing-values": 0 < len(known) < len(counted),
            "incomplete": series.problems,
            "open-question": "open-question" in series.flags,
        }
        flags = ";".join(unique((*own_flags, *raised(conditions))))
        yield {**_head(series, standard, name, unit), "n": len(known), "mean": mean, "cv": cv, "flags": flags}


def _characteristic_rows(series: Series, standard: str, after_en_26891: Ratings | None) -> Iterator[Row]:
    """Yield the characteristic value of each strength, after EN 14358."""
    strengths = {name: [row.values.get(name) for row in series.rated] for name in ("Pmax", "Py")}
    if after_en_26891 is not None:
        strengths["Fmax"] = [rated.values.get("Fmax") for row, rated in after_en_26891 if row.rated]
    for name, values in strengths.items():
        rated = _characteristic(series, f"{name}_k", values)
        yield from _rows(series, "", standard, {f"{name}_k": "{load}"}, rated)


def _characteristic(series: Series, name: str, values: Sequence[float | None]) -> Rated:
    known = [value for value in values if value and value > 0]
    obstacles = raised(
        {
            "incomplete": series.problems,
            "no-record": not values,
            "missing-values": len(known) < len(values),
            "under-three": 0 < len(values) < en_14358.FEWEST,
        }
    )
    inherited = tuple(flag for flag in series.flags if flag in _INHERITED)
    if obstacles:
        return Rated({}, (*obstacles, *inherited))
    return Rated({name: en_14358.characteristic(known)}, inherited)


def _rows(
    series: Series, specimen: str, standard: str, units: Mapping[str, str], rated: Rated
) -> Iterator[Row]:
    for name, unit in units.items():
        yield {
            **_head(series, standard, name, unit),
            "specimen": specimen,
            "value": rated.values.get(name),
            "flags": ";".join(rated.flags),
        }


def _head(series: Series, standard: str, name: str, unit: str) -> Row:
    unit = unit.format(load=series.load_unit, displacement=series.displacement_unit)
    return {"series": series.name, "standard": standard, "quantity": name, "unit": unit}
