"""The lab's register of specimens, joined to the results."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from shiguchi.results.questions import Problem
from shiguchi.results.studies import Column, ReportTable
from shiguchi.text import Text

FILES = ("config/specimens.csv", "config/specimens.xlsx")


@dataclass(frozen=True)
class Entry:
    """One filled cell."""

    text: str
    """The text as it was typed."""
    number: float | None = None
    """Its value, if it is an amount. It is not converted. A code such as 007 is not an amount."""

    @property
    def is_percentage(self) -> bool:
        return self.number is not None and self.text.endswith(("%", "％"))

    @property
    def cell(self) -> str | float:
        """Its value in a CSV file. 12.5% stays text, because the column's name may lack the %."""
        return self.text if self.number is None or self.is_percentage else self.number

    @property
    def shown(self) -> str:
        """Its text in the report. Seven decimals come from a formula, so they are cut to four figures."""
        if self.number is None or not re.search(r"[.,]\d{7}", self.text):
            return self.text
        rounded = float(f"{self.number:.4g}")
        digits = f"{rounded:.15g}"
        return f"{digits}%" if self.is_percentage else digits


@dataclass(frozen=True)
class Register:
    """The lab's own facts about its specimens, such as density and failure."""

    columns: tuple[str, ...] = ()
    """The lab's headings, with their units. The columns of the series and the specimen are left out."""
    rows: Mapping[tuple[str, str], Mapping[str, Entry]] = field(default_factory=dict)
    """The cells of each series and specimen, by column. They are in the order of the results."""
    problems: tuple[Problem, ...] = ()
    notes: tuple[Text, ...] = ()

    def report_table(self, series: str) -> ReportTable | None:
        """Return a series' rows, with only the columns that it fills. None if it fills none."""
        rows = {specimen: row for (name, specimen), row in self.rows.items() if name == series and row}
        filled = [column for column in self.columns if any(column in row for row in rows.values())]
        if not filled:
            return None
        table_rows = []
        for specimen, row in rows.items():
            cells = [row[column].shown if column in row else "" for column in filled]
            table_rows.append((specimen, *cells))
        headings = (Column(Text("Specimen")), *map(Column, filled))
        return ReportTable(Text("The laboratory's register"), headings, tuple(table_rows))
