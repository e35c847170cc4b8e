"""Joins the lab's register to the results. This runs after the fits, so editing it causes no refit."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from shiguchi.config.names import normalize_name
from shiguchi.files.cells import fold
from shiguchi.records.register import RegisterFile, RegisterRow, read_register_file
from shiguchi.results.questions import Problem
from shiguchi.results.register import FILES, Entry, Register
from shiguchi.results.series import Series
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, joined, placed, unopenable

Key = tuple[str, str]
"""Series and specimen."""


def read_register(root: Path, series: Sequence[Series]) -> Register:
    """Read the campaign's register, if it has one. Whatever is wrong with it becomes a problem."""
    files = [name for name in FILES if (root / name).exists()]
    if not files:
        return Register()
    file = files[0]
    if len(files) > 1:
        cause = Text("{other} is a register too, so neither is used. Keep one.", other=files[1])
        return Register(problems=(Problem(file, cause),))
    try:
        return _joined(read_register_file((root / file).read_bytes()), series, file)
    except InputError as error:
        return Register(problems=(Problem(file, error.text),))
    except OSError as error:
        return Register(problems=(Problem(file, unopenable(error)),))


def _joined(register: RegisterFile, series: Sequence[Series], file: str) -> Register:
    specimens = _Specimens(series)
    rows_of: dict[Key, list[RegisterRow]] = defaultdict(list)
    causes = []
    for row in register.rows:
        try:
            rows_of[specimens.key_of(row)].append(row)
        except InputError as error:
            causes.append(placed(_place(row), error.text))

    entries: dict[Key, dict[str, Entry]] = {}
    for key in specimens.keys:
        rows = rows_of[key]
        if _conflict(rows):
            cause = Text("{name} is listed more than once. Keep one row.", name=key[1])
            causes.append(placed(joined(map(_place, rows), "; "), cause))
        elif rows:
            entries[key] = {}
            for row in rows:
                entries[key].update(row.entries)

    notes = []
    if register.skipped_sheets:
        names = ", ".join(register.skipped_sheets)
        notes.append(
            placed(file, Text("sheets without a specimen column are not read: {names}.", names=names))
        )
    return Register(register.columns, entries, tuple(Problem(file, cause) for cause in causes), tuple(notes))


def _as_number(name: str) -> str:
    """Drop the leading zeros of a number, as Excel does when 001 is typed."""
    name = fold(name)
    if not name.isdecimal():
        return name
    return name.lstrip("0") or "0"


class _Names:
    """Finds a name: first exactly, then ignoring case and character width, then as a number."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = tuple(dict.fromkeys(names))
        self._by_spelling: dict[Callable[[str], str], dict[str, list[str]]] = {}
        for spelling in (normalize_name, fold, _as_number):
            index = self._by_spelling[spelling] = {}
            for name in self.all:
                index.setdefault(spelling(name), []).append(name)

    def like(self, typed: str, is_allowed: Callable[[str], bool] = lambda name: True) -> list[str]:
        """Return the allowed names that match by the strictest spelling that finds any."""
        for spelling, index in self._by_spelling.items():
            found = [name for name in index.get(spelling(typed), ()) if is_allowed(name)]
            if found:
                return found
        return []


class _Specimens:
    """The specimens of a campaign, to be found by what a row of the register says."""

    def __init__(self, series: Sequence[Series]) -> None:
        self.keys = list(dict.fromkeys((one.name, each.name) for one in series for each in one.specimens))
        self._series = _Names(one.name for one in series)
        self._specimens = _Names(specimen for _, specimen in self.keys)
        self._series_of: dict[str, list[str]] = defaultdict(list)
        for name, specimen in self.keys:
            self._series_of[specimen].append(name)

    def key_of(self, row: RegisterRow) -> Key:
        """Return the one specimen that a row is about, or raise `InputError`."""
        if not row.specimen:
            raise InputError(Text("it names no specimen. Fill the name in, or delete the row."))
        keys = self._matches(row)
        # A workbook may have a sheet for each series.
        sheet_series = self._series.like(row.sheet)
        on_own_sheet = [key for key in keys if key[0] in sheet_series]
        if on_own_sheet:
            keys = on_own_sheet
        if len(keys) > 1:
            raise InputError(
                Text(
                    '"{name}" may be any of: {names}. Write it exactly, and add a series column.',
                    name=row.specimen,
                    names=", ".join(" / ".join(key) for key in keys[:10]),
                )
            )
        return keys[0]

    def _matches(self, row: RegisterRow) -> list[Key]:
        allowed = self._series.like(row.series) if row.series else self._series.all
        if row.series and not allowed:
            raise InputError(Text("No such series: {cause}", cause=unknown(row.series, self._series.all)))

        def is_allowed(specimen: str) -> bool:
            return any(series in allowed for series in self._series_of[specimen])

        keys = []
        for specimen in self._specimens.like(row.specimen, is_allowed):
            keys += [(series, specimen) for series in self._series_of[specimen] if series in allowed]
        if not keys:
            cause = unknown(row.specimen, filter(is_allowed, self._specimens.all))
            raise InputError(Text("No such specimen: {cause}", cause=cause))
        return keys


def _conflict(rows: Sequence[RegisterRow]) -> bool:
    """Tell whether a specimen's rows conflict.

    Different sheets may add different columns. A second row on one sheet probably has the wrong name.
    """
    if len({row.sheet for row in rows}) < len(rows):
        return True
    texts_by_column: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        for column, entry in row.entries.items():
            texts_by_column[column].add(entry.text)
    return any(len(texts) > 1 for texts in texts_by_column.values())


def _place(row: RegisterRow) -> Text:
    if row.sheet:
        return Text("row {row} of {sheet}", row=row.number, sheet=row.sheet)
    return Text("row {row}", row=row.number)
