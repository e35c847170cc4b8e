"""Groups the files that lie directly in `raw/` into series, by their names.

1. Names that differ only in a trailing number are always one series.
2. Files that are still alone are joined if their names differ only in a count. The count may be circled,
   have a letter, or be followed by a date.
3. A copy goes with its original.

Joining two kinds of specimen is worse than leaving replicates apart. So less plain names are not joined.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from shiguchi.config.keys import Config
from shiguchi.config.names import matching, normalize_name
from shiguchi.files.raw_file import original_of
from shiguchi.text import Text

_GAP = r"[\s_.#-]"
_TRAILING_NUMBER = re.compile(rf"{_GAP}*[(（]?\d+[)）]?$")
_MONTH_AND_DAY = r"(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])"
_DATE = re.compile(
    rf"{_GAP}*\(?(?<!\d)(?:(?:19|20)?\d\d{_MONTH_AND_DAY}|(?:19|20)\d\d[-_.年]\d\d?[-_.月]\d\d?日?)"
    r"(?:[-_ T]?\d\d[-_.]?\d\d(?:[-_.]?\d\d)?)?(?!\d)\)?"
)
_NUMERALS = str.maketrans(
    {
        char: f"({count})"
        for chars in ("①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳", "❶❷❸❹❺❻❼❽❾❿", "➀➁➂➃➄➅➆➇➈➉", "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩ", "ⅰⅱⅲⅳⅴⅵⅶⅷⅸⅹ")
        for count, char in enumerate(chars, 1)
    }
)
# The last number of a name, where no unit such as `mm` or `本` makes it a size.
_COUNT = re.compile(
    rf"(?P<head>.*?){_GAP}*\(?(?<!\d)(?P<number>\d{{1,3}})\)?"
    rf"(?:(?:{_GAP}?\(?(?P<letter>[a-hA-H])\)?|回目|体目|本目|番目?|号)|(?P<tail>{_GAP}\D+))?"
)
_RETEST = re.compile(rf"(?i){_GAP}*\(?(?:再試験?|再|改|やり直し|(?<![a-z])(?:retest|redo|retry))\)?$")


@dataclass(frozen=True)
class _CountedName:
    """A file's stem, such as `wall-2a_20240105`, taken apart."""

    stem: str
    family: str
    """The name without count and date: `wall`."""
    number: int
    letter: str
    numbered: str
    """The name without letter and date: `wall-2`."""


def group_loose(
    stems: Collection[str], folders: Collection[str], config: Config
) -> tuple[dict[str, str], tuple[Text, ...]]:
    """Return the series of each stem, and a note on each series joined by more than a trailing number."""
    by_number = {stem: _TRAILING_NUMBER.sub("", stem) or "raw" for stem in stems}
    originals = _originals_of_copies(stems)
    groups = defaultdict(list)
    for stem, name in by_number.items():
        if stem not in originals:
            groups[name].append(stem)
    alone = [members[0] for name, members in groups.items() if len(members) == 1 and name not in folders]
    established = [name for name, members in groups.items() if len(members) > 1]

    series = dict(by_number)
    for name, candidates in _proposed_series(alone, established):
        members = [stem for stem in candidates if _may_rename(by_number[stem], name, config)]
        if name in folders:
            continue
        if name not in established:
            # A file of that very name with no count is something else.
            has_namesake = any(stem not in members for stem in groups.get(name, ()))
            if has_namesake or len(members) < 2:
                continue
        series |= dict.fromkeys(members, name)

    without_copies = dict(series)
    for copy, original in originals.items():
        if _may_rename(by_number[copy], without_copies[original], config):
            series[copy] = without_copies[original]
    return series, tuple(_notes(series, by_number))


def _originals_of_copies(stems: Collection[str]) -> dict[str, str]:
    """Return the original of each stem that calls itself a copy, if the original is there too."""
    present = {normalize_name(stem): stem for stem in stems}
    originals = {}
    for stem in stems:
        original, is_called_a_copy = original_of(stem)
        if is_called_a_copy and normalize_name(original) in present:
            originals[stem] = present[normalize_name(original)]
    return originals


def _may_rename(old: str, new: str, config: Config) -> bool:
    """Tell whether a series may become part of another. Not if the config would then lose sight of it."""
    if old == new:
        return True
    if normalize_name(old) in _keys_and_values([config.mixes, config.comparisons]):
        return False
    patterns = [pattern for pattern in config.series if matching(pattern, [old])]
    return all(matching(pattern, [new]) for pattern in patterns)


def _keys_and_values(value: object) -> Iterator[str]:
    """Yield every key and value at any depth, since each model has keys of its own that name a series."""
    if isinstance(value, dict):
        yield from _keys_and_values([*value.keys(), *value.values()])
    elif isinstance(value, list):
        for item in value:
            yield from _keys_and_values(item)
    else:
        yield normalize_name(str(value))


def _without_leading_gap(text: str) -> str:
    return re.sub(rf"^{_GAP}+", "", text)


def _without_date(text: str) -> str:
    return _without_leading_gap(_DATE.sub("", unicodedata.normalize("NFKC", text)))


def _counted_name(stem: str) -> _CountedName | None:
    """Take a stem apart. Return None if it has no count."""
    original, is_called_a_copy = original_of(stem)
    text = stem
    if is_called_a_copy or original[-1:].isdigit():  # in `test 1 (2)`, the count is 1
        text = original
    text = _RETEST.sub("", _without_date(text.translate(_NUMERALS)))
    match = _COUNT.fullmatch(text)
    if match is None:
        return None
    parts = match.groupdict(default="")
    return _CountedName(
        stem=stem,
        family=_without_leading_gap(parts["head"] + parts["tail"]) or "raw",
        number=int(parts["number"]),
        letter=parts["letter"].lower(),
        numbered=text[: match.end("number")],
    )


def _counted_names(stems: Iterable[str]) -> list[_CountedName]:
    return [name for name in map(_counted_name, stems) if name is not None]


def _proposed_series(alone: Iterable[str], established: Collection[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield series, new or established, each with the lone files that seem to belong to it."""
    families = defaultdict(list)
    for name in _counted_names(sorted(alone)):
        families[name.family].append(name)
    established_by_family = defaultdict(list)
    for series in established:
        established_by_family[_without_date(series)].append(series)
    # Beside `wall 1 (1)` and `wall 1 (2)`, the first number is the kind of wall, and not a count.
    numbered_by_kind = {name.family for name in _counted_names(established)}

    for family, names in families.items():
        if not any(name.letter == "a" for name in names):
            names = [name for name in names if name.letter in ("", "b")]  # `3d` and `4d` are sizes
        stems = [name.stem for name in names]
        homes = established_by_family[family]
        if family in homes:
            yield family, stems
        elif len(homes) == 1:
            yield homes[0], stems
        elif not homes and family not in numbered_by_kind:
            yield from _new_series(family, names)


def _new_series(family: str, names: list[_CountedName]) -> Iterator[tuple[str, list[str]]]:
    """Yield the series that the lone files of one family make by themselves."""
    by_number = defaultdict(list)
    for name in names:
        by_number[name.number].append(name)
    if any(_count_letters(same_number) > 1 for same_number in by_number.values()):
        # In `No1a, No1b, No2a, No2b`, the letter is the count, and the number is the kind.
        for same_number in by_number.values():
            yield same_number[0].numbered, [name.stem for name in same_number]
        return
    # `M12` and `M16` are sizes. A count starts at 1, or has a next number.
    if 1 in by_number or any(number + 1 in by_number for number in by_number):
        yield family, [name.stem for name in names]


def _count_letters(names: Iterable[_CountedName]) -> int:
    return len({name.letter for name in names if name.letter})


def _notes(series: Mapping[str, str], by_number: Mapping[str, str]) -> Iterator[Text]:
    joined = {name for stem, name in series.items() if name != by_number[stem]}
    for name in sorted(joined):
        yield Text(
            "These loose files were taken as the series {series}: {names}. To separate them, use folders.",
            series=name,
            names=", ".join(sorted(stem for stem in series if series[stem] == name)),
        )
