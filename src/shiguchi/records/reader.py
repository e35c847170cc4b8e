"""Reads a file's records: one for each sheet, block or pair of columns that holds a specimen."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from shiguchi.config.reading import Channel, DisplacementChannel, LoadChannel, ReadSpec
from shiguchi.files.formats import read_sheets
from shiguchi.files.sheet import Sheet
from shiguchi.records.advice import Remedies
from shiguchi.records.assembly import Keep, Record, Request, assemble
from shiguchi.records.channels.columns import Choice, choose_columns
from shiguchi.records.channels.terms import Terms
from shiguchi.records.recognition import is_prose, regions_of_a_record
from shiguchi.records.regions import NotARecordError, Region, by_specimen, choose_regions
from shiguchi.records.specimens import Find, doubts, join, name_of, specimens_among
from shiguchi.results.questions import Finding
from shiguchi.text import InputError, Text, joined

__all__ = ["Keep", "Record", "Unreadable", "read_records", "renumbered_parts"]

OwnChannels = tuple[LoadChannel | None, DisplacementChannel | None]
_NO_OWN_CHANNELS: OwnChannels = (None, None)


@dataclass(frozen=True)
class Unreadable:
    """A specimen that cannot be used, in a file that holds others."""

    part: str
    text: Text


def read_records(
    path: Path,
    spec: ReadSpec,
    series: str | None = None,
    *,
    keep: Keep | None = None,
    stem: str | None = None,
    own: Mapping[str, OwnChannels] | None = None,
    named: Collection[str] = (),
) -> list[Record | Unreadable]:
    """Read all records in a file. A text file of notes has none. Raise `InputError` if none can be used.

    `series` is named in the config lines that messages offer; None offers the options of `shiguchi fit`.
    Specimens' names begin with `stem`. `own` has the channels of single specimens, and `named` all the
    specimens that the config names.
    """
    stem, own = stem or path.stem, own or {}
    spec = spec.with_channels(*own.get(name_of(stem, ""), _NO_OWN_CHANNELS))
    request = Request(stem, spec, Remedies(series), keep)
    sheets = read_sheets(path, spec)
    finds = [find for sheet in sheets for find in _search(sheet, request)]
    if not any(map(_is_a_record, finds)) and path.suffix.casefold() == ".txt" and is_prose(sheets[0]):
        return []
    specimens, on_the_file = _specimens(finds, request, named)
    on_the_file += [Finding("", note) for sheet in sheets for note in sheet.notes]

    results = []
    for part, find in specimens.items():
        # The own channels of a file with one specimen are already in the request.
        channels = own.get(name_of(stem, part), _NO_OWN_CHANNELS) if part else _NO_OWN_CHANNELS
        results.append(_read(part, find, request, channels))
    records = [each for each in results if isinstance(each, Record)]
    if not records:
        first = results[0]
        assert isinstance(first, Unreadable)
        raise _refusal(first, specimens[first.part].sheet, sheets)
    return [
        each.noting(*on_the_file, *doubts(each, records, request)) if isinstance(each, Record) else each
        for each in results
    ]


def renumbered_parts(path: Path, spec: ReadSpec) -> dict[str, str]:
    """Map the name that a block had before version 0.5 to its name now, where the two differ."""
    request = Request(path.stem, spec, Remedies(None), None)
    finds = [find for sheet in read_sheets(path, spec) for find in _search(sheet, request)]
    renumbered = {}
    for find in finds:
        region = find.region
        if region and region.old_name not in ("", region.name):
            # A specimen's name has that of its sheet only if several sheets hold records.
            for sheet in ("", find.sheet.name.strip()):
                renumbered[join(sheet, region.old_name)] = join(sheet, region.name)
    return renumbered


def _search(sheet: Sheet, request: Request) -> list[Find]:
    """Find the specimens on a sheet, or why it has none."""
    try:
        chosen = choose_regions(regions_of_a_record(sheet, request.spec), request.spec, request.cures)
        regions = [specimen for region in chosen for specimen in by_specimen(region)]
    except InputError as error:
        return [Find(sheet, "", None, error)]
    finds = []
    for region in regions:
        try:
            choices = choose_columns(region, request.spec, request.cures)
        except InputError as error:
            finds.append(Find(sheet, region.name, region, _with_hint_on_title(error, region)))
        else:
            finds += [Find(sheet, join(region.name, each.name), region, each) for each in choices]
    return finds


def _with_hint_on_title(error: InputError, region: Region) -> InputError:
    if not region.header.title:
        return error
    return InputError(
        Text(
            'the header has more names than there are columns, and "{title}" may be a title that shifts'
            " them. Move it to a row of its own, or give the columns by number.\n{cause}",
            title=region.header.title,
            cause=error.text,
        )
    )


def _is_a_record(find: Find) -> bool:
    return not isinstance(find.outcome, NotARecordError)


def _specimens(
    finds: list[Find], request: Request, named: Collection[str]
) -> tuple[dict[str, Find], list[Finding]]:
    """Return the specimens by part, and notes on what was skipped."""
    records = [find for find in finds if _is_a_record(find)]
    if not records:
        # Each says why it is no record. The cause on a visible sheet comes first.
        return specimens_among(sorted(finds, key=lambda find: find.sheet.hidden), request, named)
    specimens, findings = specimens_among(records, request, named)
    skipped = [find.sheet.name for find in finds if not _is_a_record(find)]
    if skipped:
        note = Text("Sheets with no record were skipped: {sheets}.", sheets=", ".join(skipped))
        findings.append(Finding("", note))
    return specimens, findings


def _refusal(first: Unreadable, sheet: Sheet, sheets: list[Sheet]) -> InputError:
    """Say why a file is of no use, by the cause of its first specimen."""
    place = sheet.name if len(sheets) > 1 else first.part
    cause = Text('in "{place}", {cause}', place=place, cause=first.text) if place else first.text
    notes = [note for each in sheets for note in each.notes]
    return InputError(joined([cause, *notes], "\n"))


def _read(part: str, find: Find, request: Request, own: OwnChannels) -> Record | Unreadable:
    try:
        choice = find.outcome
        if any(own) and find.region:
            request = replace(request, spec=request.spec.with_channels(*own))
            choice = _own_choice(find.region, choice, request, own)
        if isinstance(choice, InputError):
            raise choice
        assert find.region
        return assemble(part, find.region, choice, request)
    except InputError as error:
        return Unreadable(part, error.text)


def _own_choice(region: Region, usual: Choice | InputError, request: Request, own: OwnChannels) -> Choice:
    """Choose the columns of a specimen with its own channels. What it leaves open stays as it was found."""
    spec = request.spec
    if isinstance(usual, Choice):
        own_load, own_displacement = own
        spec = spec.with_channels(
            LoadChannel.model_validate(_keys_that_keep(usual.load, own_load)),
            DisplacementChannel.model_validate(_keys_that_keep(usual.displacement, own_displacement)),
        )
    return choose_columns(region, spec, request.cures)[0]


def _keys_that_keep(found: Terms, own: Channel | None) -> dict[str, Any]:
    """Return keys that name the columns that were found, unless the specimen names its own."""
    if own and own.terms:
        return {}
    return {"sum": {heading.index + 1: weight for heading, weight in found}}
