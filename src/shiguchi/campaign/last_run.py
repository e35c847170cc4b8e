"""What the last run left: each series' P0, and what the user had to be told.

It is stored in `.shiguchi/`, because the files in `results/` depend on the inputs alone.
"""

import csv
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from math import isclose
from pathlib import Path
from typing import Any

from shiguchi.campaign.job_cache import CACHE_FOLDER, cleared, overwrite
from shiguchi.campaign.publishing import RESULTS, Results, original_name
from shiguchi.config.appearance import DisplayUnits
from shiguchi.reporting.names import without_formula_guard
from shiguchi.reporting.numbers import significant
from shiguchi.results.series import Series
from shiguchi.text import Text, Words

LAST_RUN = f"{CACHE_FOLDER}/last-run.json"
_MOST_NAMED = 10
_SAME_P0 = 1e-6
"""A relative difference. Two computers may round the last digits differently."""


@dataclass(frozen=True)
class P0:
    value: float | None = None
    """None where the series has no design value."""
    unit: str = ""

    def shown(self, units: DisplayUnits, figures: int) -> Words:
        if self.value is None:
            return Text("no P0")
        unit, factor = units.shown(self.unit)
        return f"{significant(self.value * factor, figures)} {unit}"


@dataclass(frozen=True)
class P0Change:
    series: str
    before: P0
    after: P0

    def text(self, units: DisplayUnits) -> Text:
        """Return `wall: 10.42 kN → 10.60 kN`, with enough figures to show the difference."""
        for figures in range(4, 9):
            before, after = self.before.shown(units, figures), self.after.shown(units, figures)
            if before != after:
                break
        return Text("{series}: {before} → {after}", series=self.series, before=before, after=after)


@dataclass(frozen=True)
class LastRun:
    p0: Mapping[str, P0] = field(default_factory=dict)
    """By series."""
    p0_changes: tuple[P0Change, ...] = ()
    """How `p0` differs from that of the run before."""
    newly_kept: tuple[str, ...] = ()
    """The edited results that it renamed, by their new paths in `results/`."""
    all_kept: tuple[str, ...] = ()
    """The same, with those of earlier runs."""

    def kept_texts(self) -> list[Text]:
        """Return a sentence for each edited result that the run renamed."""
        texts = [
            Text(
                "{file} was edited, or was not made by shiguchi. It is kept as {kept}.",
                file=RESULTS + original_name(name),
                kept=RESULTS + name,
            )
            for name in self.newly_kept[:_MOST_NAMED]
        ]
        others = len(self.newly_kept) - _MOST_NAMED
        if others > 0:
            texts.append(Text('{count} more files are kept, with "-edited-" in their names.', count=others))
        return texts


def p0_by_series(all_series: Iterable[Series]) -> dict[str, P0]:
    """Return the P0 of each series, by its name."""
    found = {}
    for series in all_series:
        quantity = series.quantity("P0")
        found[series.name] = P0() if quantity is None else P0(quantity.value, quantity.unit)
    return found


def p0_changes(before: Mapping[str, P0], after: Mapping[str, P0]) -> tuple[P0Change, ...]:
    """List each P0 that differs. A series that is gone has lost its P0. A new series is no change."""
    changes = []
    for series, old in before.items():
        new = after.get(series, P0())
        if not _is_same(old, new):
            changes.append(P0Change(series, old, new))
    return tuple(changes)


def last_run(root: Path) -> LastRun:
    """Read what the last run left. If `.shiguchi/` does not say, it is taken from `results/`."""
    try:
        return _from_json(json.loads((root / LAST_RUN).read_bytes()))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        p0 = _p0_in_table(root / RESULTS / "tables" / "series.csv")
        return LastRun(p0, all_kept=tuple(Results(root).kept_files()))


def begin_run(root: Path) -> None:
    """Store what the run will be compared with, before its jobs replace the files in `results/`."""
    before = last_run(root)
    # The name of a kept file that the user has deleted may be used again, and is then news.
    present = Results(root).kept_files()
    store_run(root, replace(before, all_kept=tuple(name for name in before.all_kept if name in present)))


def next_run(root: Path, p0: Mapping[str, P0]) -> LastRun:
    """Describe a run that has just ended with these P0s, beside the last run."""
    before = last_run(root)
    all_kept = tuple(Results(root).kept_files())
    newly_kept = tuple(name for name in all_kept if name not in before.all_kept)
    return LastRun(p0, p0_changes(before.p0, p0), newly_kept, all_kept)


def store_run(root: Path, run: LastRun) -> None:
    """Make this the last run."""
    overwrite(cleared(root, LAST_RUN), json.dumps(asdict(run), indent=1).encode())


def _is_same(first: P0, second: P0) -> bool:
    if first.value is None or second.value is None:
        return first.value == second.value
    return first.unit == second.unit and isclose(first.value, second.value, rel_tol=_SAME_P0)


def _from_json(stored: Mapping[str, Any]) -> LastRun:
    def p0(keys: Mapping[str, Any]) -> P0:
        value = keys["value"]
        return P0(None if value is None else float(value), str(keys["unit"]))

    changes = [P0Change(one["series"], p0(one["before"]), p0(one["after"])) for one in stored["p0_changes"]]
    return LastRun(
        p0={series: p0(keys) for series, keys in stored["p0"].items()},
        p0_changes=tuple(changes),
        newly_kept=tuple(map(str, stored["newly_kept"])),
        all_kept=tuple(map(str, stored["all_kept"])),
    )


def _p0_in_table(path: Path) -> dict[str, P0]:
    """Read the P0s in series.csv. There are none if it is missing, or was saved in another form."""
    found = {}
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                if row["quantity"] == "P0":
                    value = float(row["value"]) if row["value"] else None
                    found[without_formula_guard(row["series"])] = P0(value, row["unit"])
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        return {}
    return found
