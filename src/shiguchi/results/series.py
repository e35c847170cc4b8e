"""What is known of one series."""

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from shiguchi.quantities import Kind, Quantity, Row, units_of
from shiguchi.rating.design import Rule
from shiguchi.results.questions import Acceptance, Finding, Override, Problem
from shiguchi.results.sides import counted_sides
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text


@dataclass(frozen=True)
class Series:
    """The specimens of one design, with their statistics, design values and questions."""

    name: str
    form: Literal["curves", "table", "data"] = "curves"
    kind: Kind | None = None
    """None where nothing could be read, and for `data`."""
    limit: float | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of each name in the specimens' `values`; empty for a pure number."""
    specimens: tuple[Specimen, ...] = ()
    quantities: tuple[Quantity, ...] = ()
    basis: tuple[Text, ...] = ()
    """How the series was rated: side, limit, level, α."""
    flags: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    overrides: tuple[Override, ...] = ()
    tables: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    """Its rows of `cycles`, `yields` and `protocol`."""
    synthetic: bool = False
    criteria: tuple[str, ...] = ()
    source: str = ""
    assumed: str = ""
    notes: tuple[Text, ...] = ()
    description: str = ""
    questions: tuple[Finding, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()
    """The acceptances of single specimens come first."""
    checksums: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file, to save with an answer. A file that changed since a decision is left out."""
    rule: Rule | None = None
    """None for `data`."""
    diameter_mm: float | None = None
    renumbered: Mapping[str, str] = field(default_factory=dict)
    """The new name of each block whose number has changed since an earlier release, by its old name."""

    @property
    def fasteners(self) -> int:
        """The number of fasteners in one specimen."""
        if self.rule and self.rule.fasteners:
            return self.rule.fasteners
        return 1

    @property
    def floor(self) -> bool:
        """Whether it is a floor. A floor's `kind` is `wall`: only its name differs."""
        return bool(self.rule and self.rule.floor)

    @property
    def accepted(self) -> dict[tuple[str, str], str]:
        """The reasons by specimen and flag. The specimen is blank for the whole series."""
        return {(one.specimen, one.flag): one.reason for one in self.acceptances}

    def acceptances_of(self, specimen: str) -> list[Acceptance]:
        """Return the acceptances that name a specimen, or those of the whole series for a blank name."""
        return self._acceptances_by_specimen.get(specimen, [])

    def reason_for(self, flag: str, specimen: str = "", side: str = "", about: tuple[str, ...] = ()) -> str:
        """Return why a flag was accepted, or a blank. The acceptance must have seen all it is `about`."""
        for one in (*self.acceptances_of(specimen), *self.acceptances_of("")):
            is_named = one.flag == flag and one.side in ("", side)
            if is_named and {specimen, *about}.isdisjoint(one.unseen):
                return one.reason
        return ""

    def files_of(self, name: str) -> list[str]:
        """Return the files that a name in a decision stands for. It may be a specimen's name or a file's."""
        return self._files_by_name.get(name, [])

    @cached_property
    def _acceptances_by_specimen(self) -> dict[str, list[Acceptance]]:
        found: dict[str, list[Acceptance]] = {}
        for acceptance in self.acceptances:
            found.setdefault(acceptance.specimen, []).append(acceptance)
        return found

    @cached_property
    def _files_by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for row in self.specimens:
            for name in (row.name, posixpath.basename(row.file)):
                found.setdefault(name, []).append(row.file)
        return found

    @cached_property
    def rated(self) -> tuple[Specimen, ...]:
        """The rows that enter the statistics: one for each specimen that counts."""
        return tuple(specimen for specimen in self.specimens if specimen.rated)

    def counted_sides(self, specimen: str) -> list[Specimen]:
        """Return the rows whose fits give a specimen's rated values."""
        return counted_sides([row for row in self.specimens if row.name == specimen])

    @property
    def load_unit(self) -> str:
        return units_of(self.kind)[0]

    @property
    def displacement_unit(self) -> str:
        return units_of(self.kind)[1]

    def quantity(self, name: str) -> Quantity | None:
        """Return the statistics of a value, or a design value, by its name."""
        return next((quantity for quantity in self.quantities if quantity.name == name), None)
