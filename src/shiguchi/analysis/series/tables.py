"""The further tables of a series: its cycles, its yield points, its loading protocol and other standards."""

from collections.abc import Iterator, Sequence

from shiguchi.analysis.series.sides import weaker_yields
from shiguchi.analysis.series.standards import standard_tables
from shiguchi.config.series import SeriesSettings
from shiguchi.quantities import Row
from shiguchi.results.series import Series
from shiguchi.results.specimens import SpecimenResult

_PROTOCOL = (0.5, 1, 2, 4, 6, 8, 12, 16)  # times the pilot's δy, as in Toda's tests of pegged tenons


def tables_of(
    series: Series, records: Sequence[SpecimenResult], settings: SeriesSettings
) -> dict[str, tuple[Row, ...]]:
    """Return the rows of each table, by the table's name."""
    return {
        "cycles": tuple(_cycle_rows(series, records)),
        "yields": tuple(_yield_rows(series, records)),
        "protocol": tuple(_protocol_rows(series)),
        **standard_tables(series, records, settings),
    }


def _cycle_rows(series: Series, records: Sequence[SpecimenResult]) -> Iterator[Row]:
    units = {"load_unit": series.load_unit, "displacement_unit": series.displacement_unit}
    for tested in records:
        for number, cycle in enumerate(tested.cycles, 1):
            head: Row = {"series": series.name, "specimen": tested.name, "cycle": number, **units}
            yield {**head, "amplitude": cycle.amplitude, **vars(cycle), "flags": ";".join(cycle.flags)}


def _yield_rows(series: Series, records: Sequence[SpecimenResult]) -> Iterator[Row]:
    units = {"load_unit": series.load_unit, "displacement_unit": series.displacement_unit}
    with_weaker_row = {row.name for row in series.specimens if row.side == "weaker"}
    for tested in records:
        by_side = {side.specimen.side: side.yields for side in tested.sides}
        if tested.name in with_weaker_row:
            by_side["weaker"] = tuple(weaker_yields(tested))
        for side, points in by_side.items():
            head = {"series": series.name, "specimen": tested.name, "side": side, **units}
            for point in points:
                yield {**head, **vars(point), "flags": ";".join(point.flags)}


def _protocol_rows(series: Series) -> Iterator[Row]:
    """Yield the amplitudes of a cyclic test, from the δy of each pilot."""
    pilots = [row for row in series.specimens if "pilot" in row.flags]
    for pilot in pilots:
        dy = pilot.values.get("dy")
        for multiple in _PROTOCOL:
            yield {
                "series": series.name,
                "specimen": pilot.name,
                "multiple": multiple,
                "amplitude": multiple * dy if dy else None,
                "unit": series.displacement_unit,
                "flags": "" if dy else "no-yield-point",
            }
