"""The design values of a series with a few specimens changed, without rating the others again."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shiguchi.quantities import Quantity
from shiguchi.rating.design import CRITERIA_BEFORE_2000, Rule, Values, design_values, unique, with_limit

Changes = Mapping[str, Values | None]
"""New values by specimen. None leaves the specimen out."""


class Sample:
    """The values of the specimens that count, by their names."""

    def __init__(self, specimens: Mapping[str, Values], rule: Rule) -> None:
        self.specimens = specimens
        self.rule = rule
        old_criteria = CRITERIA_BEFORE_2000 if rule.kind == "wall" else ()
        self._names = unique((*rule.criteria, *old_criteria))
        self._index = {name: index for index, name in enumerate(specimens)}
        self._table = self._as_table(list(specimens.values()))

    @cached_property
    def p0(self) -> float | None:
        """P0 with no specimen changed."""
        return self.p0_with({})

    def p0_with(self, changes: Changes) -> float | None:
        """Return P0 after the changes, or None if there is none."""
        return self.values_with(changes)["P0"]

    def values_with(self, changes: Changes) -> dict[str, float | None]:
        """Return the design values, and the lower limit of each criterion, after the changes."""
        replaced = [self._index[name] for name in changes if name in self._index]
        new = self._as_table([values for values in changes.values() if values is not None])
        table = np.vstack([np.delete(self._table, replaced, axis=0), new])
        limits = [self._lower_limit(name, column) for name, column in zip(self._names, table.T, strict=True)]
        return {row.name: row.value for row in (*limits, *design_values(limits, self.rule, ""))}

    def _as_table(self, specimens: list[Values]) -> NDArray[np.float64]:
        """Return one row for each specimen and one column for each criterion. A blank becomes NaN."""
        cells = [[values.get(name) for name in self._names] for values in specimens]
        return np.array(cells, dtype=np.float64).reshape(len(specimens), len(self._names))

    def _lower_limit(self, name: str, column: NDArray[np.float64]) -> Quantity:
        count = len(column)
        if not count or np.isnan(column).any():
            return Quantity(name, "", count)
        mean = float(column.mean())
        cv = float(column.std(ddof=1)) / abs(mean) if mean and count > 1 else None
        return with_limit(Quantity(name, "", count, mean, cv), self.rule)
