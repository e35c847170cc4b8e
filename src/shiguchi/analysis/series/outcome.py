"""A rated series, before or after an answer, and the checks that an answer must pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from shiguchi.analysis.series.sides import fit_of
from shiguchi.checks.construction import is_possible
from shiguchi.checks.readings import COMPARED
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.results.questions import Finding
from shiguchi.results.series import Series
from shiguchi.results.sides import by_specimen, counted_sides
from shiguchi.results.specimens import SideResult, Specimen, SpecimenResult

SHOWN = (*COMPARED, "Pmax")


@dataclass(frozen=True)
class Outcome:
    series: Series
    records: Sequence[SpecimenResult]

    @cached_property
    def rows(self) -> dict[str, list[Specimen]]:
        return by_specimen(self.series.specimens)

    @cached_property
    def fits(self) -> dict[tuple[str, str], Specimen]:
        return {(row.name, row.side): row for rows in self.rows.values() for row in counted_sides(rows)}

    @cached_property
    def values(self) -> object:
        names = (*SHOWN, *self.series.criteria)
        return self.series.problems, [(row.name, *map(row.values.get, names)) for row in self.series.rated]

    def design(self, name: str = "P0") -> float | None:
        return row.value if (row := self.series.quantity(name)) else None

    def value(self, asked: Finding, name: str) -> float | None:
        if name in DESIGN_VALUES:
            return self.design(name)
        rows = self.rows.get(asked.specimen, ())
        if not any(row.rated for row in rows):
            return None
        found = (row for row in rows if (row.side == asked.side if asked.side else row.rated))
        return next((row.values.get(name) for row in found), None)

    def sides(self, specimen: str) -> dict[str, SideResult]:
        return {
            side.specimen.side: side for one in self.records if one.name == specimen for side in one.sides
        }

    def adds_a_problem_to(self, before: "Outcome") -> bool:
        return not {*self.series.problems} <= {*before.series.problems}

    def failed_since(self, before: "Outcome") -> list[tuple[str, str]]:
        """The sides whose fit has changed, and is now blank or impossible."""
        was = {key: row.values for key, row in before.fits.items()}
        new = {key: row for key, row in self.fits.items() if row.envelope and was.get(key) != row.values}
        return [key for key, row in new.items() if not is_possible(fit_of(row))]

    def loses_a_value_of(self, before: "Outcome") -> bool:
        def blanks(series: Series) -> set[str]:
            return {row.name for row in series.rated if None in map(row.values.get, series.criteria)}

        return bool((before.design() and not self.design()) or blanks(self.series) - blanks(before.series))

    def change_from(self, before: "Outcome", names: Sequence[str]) -> float:
        """The largest relative change in these design values."""
        pairs = ((before.design(name), self.design(name)) for name in names)
        return max((abs((new or 0) / old - 1) for old, new in pairs if old), default=0.0)
