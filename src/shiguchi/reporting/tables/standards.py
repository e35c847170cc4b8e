"""A series' values after other regions' standards, laid out for a reader: one table a standard."""

from collections.abc import Iterable, Iterator, Sequence

from shiguchi.quantities import Row
from shiguchi.results.series import Series
from shiguchi.results.studies import Column, ReportCell, ReportTable
from shiguchi.text import Text, Words

_CAPTIONS = {
    "en-14358": Text("Characteristic values after EN 14358"),
    "en-26891": Text("Slips and slip moduli after EN 26891"),
    "en-12512": Text("Ductility and impairment of strength after EN 12512"),
    "astm-e2126": Text("Equivalent energy elastic-plastic curve after ASTM E2126"),
}
_SYMBOLS = {
    "en-14358": Text("5 % fractiles of a log-normal distribution, with 75 % confidence."),
    "en-26891": Text(
        "v01, v04: slip at 0.1 and 0.4 of the estimated load Fest. vi,mod = 4/3 (v04 − v01)."
        " ki = 0.4 Fest/v04. ks = 0.4 Fest/vi,mod. Fmax: greatest load up to 15 mm."
    ),
    "en-12512": Text(
        "Vy, Vu: yield and ultimate slip. D = Vu/Vy."
        " Impairment: the greatest share of load lost from a first cycle to a third."
    ),
    "astm-e2126": Text(
        "Ke: secant stiffness at 0.4 of the peak load. Δu: ultimate displacement. D: ductility ratio."
    ),
}
_HEADINGS: dict[str, Words] = {
    "Pmax_k": "Pmax,k",
    "Py_k": "Py,k",
    "Fmax_k": "Fmax,k",
    "vi_mod": "vi,mod",
    "du": "Δu",
    "impairment": Text("Impairment"),
}


def standard_tables(series: Series) -> Iterator[tuple[ReportTable, Text]]:
    """Yield the table of each standard, with a note on what its symbols mean."""
    rows = series.tables.get("standards", ())
    means = series.tables.get("standard_means", ())
    for name in _distinct(rows, "standard"):
        report_table = _table(
            _CAPTIONS[name], _where(rows, "standard", name), _where(means, "standard", name)
        )
        yield report_table, _SYMBOLS[name]


def _table(caption: Text, rows: Sequence[Row], means: Sequence[Row]) -> ReportTable:
    lines: list[tuple[ReportCell, ...]] = []
    for specimen in _distinct(rows, "specimen"):
        own = _where(rows, "specimen", specimen)
        values = [row["value"] for row in own]
        lines.append((specimen or Text("All specimens"), *values, _flags(own)))
    if any(row["cv"] is not None for row in means):
        already_marked = _flags(rows)
        flags = tuple(flag for flag in _flags(means) if flag not in already_marked)
        lines.append((Text("Mean"), *(row["mean"] for row in means), flags))
    units = {str(row["quantity"]): str(row["unit"]) for row in rows}
    columns = [Column(_HEADINGS.get(name, name), unit) for name, unit in units.items()]
    return ReportTable(caption, (Column(Text("Specimen")), *columns, Column(Text("Flags"))), tuple(lines))


def _flags(rows: Iterable[Row]) -> tuple[str, ...]:
    flags: list[str] = []
    for row in rows:
        if row["flags"]:
            flags += str(row["flags"]).split(";")
    return tuple(dict.fromkeys(flags))


def _distinct(rows: Iterable[Row], column: str) -> list[str]:
    return list(dict.fromkeys(str(row[column]) for row in rows))


def _where(rows: Iterable[Row], column: str, value: str) -> list[Row]:
    return [row for row in rows if row[column] == value]
