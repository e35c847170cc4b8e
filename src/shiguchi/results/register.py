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
    """As typed."""
    number: float | None = None
    """Where it is an amount, in whatever unit the column's name gives. A code such as 007 is none."""

    @property
    def is_percentage(self) -> bool:
        return self.number is not None and self.text.endswith(("%", "％"))

    @property
    def cell(self) -> str | float:
        """For a table. 12.5% keeps its sign, which the column's name may lack."""
        return self.text if self.number is None or self.is_percentage else self.number

    @property
    def shown(self) -> str:
        """For a reader. Seven decimals come of a formula, such as mass over volume: four figures will do."""
        if self.number is None or not re.search(r"[.,]\d{7}", self.text):
            return self.text
        return f"{float(f'{self.number:.4g}'):.15g}" + "%" * self.is_percentage


@dataclass(frozen=True)
class Register:
    columns: tuple[str, ...] = ()
    """Their own names, with their units; not those that name the series and the specimen."""
    rows: Mapping[tuple[str, str], Mapping[str, Entry]] = field(default_factory=dict)
    """By series and specimen, in the order of the results, then by column."""
    problems: tuple[Problem, ...] = ()
    notes: tuple[Text, ...] = ()

    def report_table(self, series: str) -> ReportTable | None:
        """The columns that a series fills."""
        rows = {specimen: row for (name, specimen), row in self.rows.items() if name == series and row}
        filled = [column for column in self.columns if any(column in row for row in rows.values())]
        if not filled:
            return None
        return ReportTable(
            Text("The laboratory's register"),
            (Column(Text("Specimen")), *map(Column, filled)),
            tuple((name, *(row[c].shown if c in row else "" for c in filled)) for name, row in rows.items()),
        )
