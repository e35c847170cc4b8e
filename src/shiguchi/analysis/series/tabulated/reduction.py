"""Turns one table into specimens, or into the statistics of a series."""

from dataclasses import dataclass, field

from shiguchi.analysis.series.tabulated.columns import by_meaning
from shiguchi.analysis.series.tabulated.specimens import SpecimenTable
from shiguchi.analysis.series.tabulated.statistics import read_statistics
from shiguchi.config.series import SeriesSettings
from shiguchi.files.raw_file import RawFile
from shiguchi.quantities import Kind, Quantity
from shiguchi.records.tables import Table
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text, placed, row_ranges


@dataclass(frozen=True)
class Reduced:
    """What one table gives its series."""

    file: str
    kind: Kind | None
    """None for `form: data`."""
    units: dict[str, str] = field(default_factory=dict)
    """The unit of each column of numbers, after conversion."""
    specimens: tuple[Specimen, ...] = ()
    statistics: tuple[Quantity, ...] = ()
    notes: tuple[Text, ...] = ()


def reduce_table(table: Table, file: RawFile, settings: SeriesSettings) -> Reduced:
    """Read a table of results. Which of its sides are rated is decided later, with the series."""
    columns = by_meaning(table)
    notes = [placed(file.label, note) for note in _notes(table)]
    if settings.form == "table" and {"quantity", "mean"} <= columns.keys():
        kind, statistics = read_statistics(columns, table, settings)
        return Reduced(file.label, kind, statistics=statistics, notes=tuple(notes))

    listed = SpecimenTable.of(columns, table, settings)
    specimens = listed.specimens(file)
    if listed.summaries:
        rows = ", ".join(str(table.rows[index]) for index in listed.summaries)
        notes.insert(
            0, Text("{file}: rows {rows} are statistics, not specimens.", file=file.label, rows=rows)
        )
    return Reduced(file.label, listed.kind, listed.units, tuple(specimens), notes=tuple(notes))


def _notes(table: Table) -> list[Text]:
    notes = list(table.notes)
    if table.hidden_rows:
        rows = row_ranges(sorted(table.hidden_rows))
        note = Text("Rows {rows} are hidden in the workbook, and were read like the others.", rows=rows)
        notes.append(note)
    return notes
