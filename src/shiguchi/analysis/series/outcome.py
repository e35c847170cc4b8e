"""A series before or after an answer, and what the answer changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from shiguchi.analysis.series.sides import fit_of
from shiguchi.checks.construction import is_possible
from shiguchi.curves.side_fit import SideFit
from shiguchi.judge.case import Case
from shiguchi.judge.effects import change_in
from shiguchi.judge.margins import COMPARED, MATTERS
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.results.questions import MovedCriterion, Problem
from shiguchi.results.sides import counted_sides
from shiguchi.results.specimens import Specimen

SHOWN = (*COMPARED, "Pmax")
"""The values of a specimen that a question may show."""


@dataclass(frozen=True)
class Outcome:
    """The results of a series. After an answer, it may hold only the specimens that were fitted again."""

    rows: Mapping[str, Sequence[Specimen]]
    cases: Mapping[str, Case]
    statistics: Mapping[str, float | None]
    """The design values, and the lower limit of each criterion."""
    criteria: tuple[str, ...]
    problems: frozenset[Problem]

    @property
    def p0(self) -> float | None:
        return self.statistics.get("P0")

    def value(self, name: str, specimen: str, side: str) -> float | None:
        """Return a design value, or a value of a specimen that counts. A blank side means its rated row."""
        if name in DESIGN_VALUES:
            return self.statistics.get(name)
        rated = self.rated_row(specimen)
        if rated is None:
            return None
        if not side:
            return rated.values.get(name)
        for row in self.rows[specimen]:
            if row.side == side:
                return row.values.get(name)
        return None

    def rated_row(self, specimen: str) -> Specimen | None:
        return next((row for row in self.rows.get(specimen, ()) if row.rated), None)

    def side_fit(self, specimen: str, side: str) -> SideFit | None:
        if specimen not in self.cases or side not in self.cases[specimen].fitted.sides:
            return None
        return self.cases[specimen].fitted.sides[side].side_fit


@dataclass(frozen=True)
class Change:
    """What an answer does to a series."""

    before: Outcome
    after: Outcome

    @cached_property
    def changes_a_value(self) -> bool:
        """Whether it changes a rated value or a problem, or which specimens count."""
        names = (*SHOWN, *self.before.criteria, *self.after.criteria)

        def values(outcome: Outcome, specimen: str) -> list[list[float | None]]:
            rows = outcome.rows.get(specimen, ())
            return [[row.values.get(name) for name in names] for row in rows if row.rated]

        if self.after.problems != self.before.problems or self.after.criteria != self.before.criteria:
            return True
        return any(values(self.before, name) != values(self.after, name) for name in self.after.rows)

    @property
    def adds_a_problem(self) -> bool:
        return not self.after.problems <= self.before.problems

    @cached_property
    def failed_sides(self) -> list[tuple[str, str]]:
        """The counted sides whose fit is new, and is blank or impossible: each as specimen and side."""
        failed = []
        for specimen, rows in self.after.rows.items():
            old = {row.side: row.values for row in counted_sides(self.before.rows.get(specimen, ()))}
            for row in counted_sides(rows):
                is_new = old.get(row.side) != row.values
                if row.envelope and is_new and not is_possible(fit_of(row)):
                    failed.append((specimen, row.side))
        return failed

    @cached_property
    def loses_a_value(self) -> bool:
        """Whether it takes away P0, or a criterion of a specimen that had them all."""
        if self.before.p0 and not self.after.p0:
            return True
        return any(
            _has_a_blank(self.after, one) and not _has_a_blank(self.before, one) for one in self.after.rows
        )

    def largest_share(self, names: Sequence[str]) -> float:
        """Return the largest relative change in these design values."""
        shares = [0.0]
        for name in names:
            old, new = self.before.statistics.get(name), self.after.statistics.get(name)
            if old:
                shares.append(abs((new or 0) / old - 1))
        return max(shares)

    @cached_property
    def moved_criteria(self) -> tuple[MovedCriterion, ...]:
        """The criteria that move by over 10 %, each on the specimen where it moves most."""
        moved = []
        for name in self.before.criteria:
            if name not in self.after.criteria:
                continue
            moves = sorted(self._moves_of(name), key=_size, reverse=True)
            old_limit, new_limit = self.before.statistics.get(name), self.after.statistics.get(name)
            if old_limit and new_limit:  # leaving a specimen out moves only the lower limit
                moves.append(MovedCriterion(name, "", old_limit, new_limit))
            large = [move for move in moves if _size(move) > MATTERS]
            moved += large[:1]
        return tuple(moved)

    def _moves_of(self, criterion: str) -> Iterator[MovedCriterion]:
        """Yield the criterion before and after, on each row that counts in both."""
        for specimen, rows in self.after.rows.items():
            old_rated, new_rated = self.before.rated_row(specimen), self.after.rated_row(specimen)
            if not old_rated or not new_rated:
                continue
            pairs = [(old_rated, new_rated)]
            old_sides = {row.side: row for row in counted_sides(self.before.rows[specimen])}
            pairs += [(old_sides[row.side], row) for row in counted_sides(rows) if row.side in old_sides]
            for old, new in pairs:
                yield MovedCriterion(
                    criterion, specimen, old.values.get(criterion), new.values.get(criterion)
                )


def _size(move: MovedCriterion) -> float:
    return change_in(move.before, move.after)


def _has_a_blank(outcome: Outcome, specimen: str) -> bool:
    row = outcome.rated_row(specimen)
    return row is not None and any(row.values.get(name) is None for name in outcome.criteria)
