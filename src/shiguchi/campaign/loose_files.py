"""Which of the files that lie loose in `raw/` are one series, judged by their names.

Names that differ only in a trailing number are always one. Of the files that this leaves alone, those are
joined whose names differ only in a count, be it circled, lettered or followed by a date. Joining two kinds
of specimen is worse than leaving replicates apart, so anything less plain is left as it is.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from shiguchi.config.keys import Config
from shiguchi.config.names import matching, normal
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
class _Name:
    stem: str
    family: str
    """What is left without count and date."""
    number: int
    letter: str
    numbered: str
    """What is left without letter and date."""


def group_loose(
    stems: Collection[str], folders: Collection[str], config: Config
) -> tuple[dict[str, str], tuple[Text, ...]]:
    """The series of each stem, and a note on each series that was joined by more than a trailing number."""
    plain = {stem: _TRAILING_NUMBER.sub("", stem) or "raw" for stem in stems}
    known = {normal(stem): stem for stem in stems}
    copies = {}
    for stem in stems:
        original, says_so = original_of(stem)
        if says_so and normal(original) in known:
            copies[stem] = known[normal(original)]
    groups = defaultdict(list)
    for stem in plain.keys() - copies.keys():
        groups[plain[stem]].append(stem)
    alone = [members[0] for name, members in groups.items() if len(members) == 1 and name not in folders]
    established = {name: members for name, members in groups.items() if len(members) > 1}

    words = set(_words([config.mixes, config.comparisons]))

    def is_free(stem: str, new: str) -> bool:
        """A series that the config names as it is stays."""
        old = plain[stem]
        if old == new:
            return True
        return normal(old) not in words and all(
            matching(k, [new]) for k in config.series if matching(k, [old])
        )

    series = dict(plain)
    for name, members in _joined(alone, established):
        members = [stem for stem in members if is_free(stem, name)]
        # A file of that very name with no number, or a folder, is something else.
        is_taken = name in folders or (name not in established and set(groups.get(name, ())) - set(members))
        if not is_taken and (name in established or len(members) > 1):
            series |= dict.fromkeys(members, name)
    series |= {copy: series[of] for copy, of in copies.items() if is_free(copy, series[of])}
    return series, tuple(_notes(series, plain))


def _words(value: object) -> Iterator[str]:
    """Every key and value, since each model has keys of its own that name a series."""
    if isinstance(value, dict | list):
        for each in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from _words(each)
    else:
        yield normal(str(value))


def _undated(text: str) -> str:
    return re.sub(rf"^{_GAP}+", "", _DATE.sub("", text))


def _parsed(stem: str) -> _Name | None:
    original, says_so = original_of(stem)
    text = original if says_so or original[-1:].isdigit() else stem
    text = _RETEST.sub("", _undated(unicodedata.normalize("NFKC", text.translate(_NUMERALS))))
    if not (match := _COUNT.fullmatch(text)):
        return None
    family = re.sub(rf"^{_GAP}+", "", match["head"] + (match["tail"] or "")) or "raw"
    letter = (match["letter"] or "").lower()
    return _Name(stem, family, int(match["number"]), letter, text[: match.end("number")])


def _joined(alone: Iterable[str], established: dict[str, list[str]]) -> Iterator[tuple[str, list[str]]]:
    """Series, each with the lone files that belong to it."""
    families = defaultdict(list)
    for name in filter(None, map(_parsed, sorted(alone))):
        families[name.family].append(name)
    homes = defaultdict(list)
    for series in established:
        homes[_undated(unicodedata.normalize("NFKC", series))].append(series)
    # Beside `wall 1 (1)` and `wall 1 (2)`, the first number is the kind of wall and no count.
    kinds = {name.family for name in map(_parsed, established) if name}
    for family, names in families.items():
        if not any(name.letter == "a" for name in names):
            names = [name for name in names if name.letter in ("", "b")]  # `3d` and `4d` are sizes
        if found := homes.get(family):
            if family in found or len(found) == 1:
                yield family if family in found else found[0], [name.stem for name in names]
        elif family not in kinds:
            yield from _new_series(family, names)


def _new_series(family: str, names: list[_Name]) -> Iterator[tuple[str, list[str]]]:
    letters: dict[int, set[str]] = defaultdict(set)
    for name in names:
        letters[name.number] |= {name.letter} - {""}
    if any(len(each) > 1 for each in letters.values()):
        # `No1a, No1b, No2a, No2b`: the letter counts, and the number is the kind.
        for number in letters:
            kin = [name for name in names if name.number == number]
            yield kin[0].numbered, [name.stem for name in kin]
        return
    numbers = {name.number for name in names}
    # `M12` and `M16` are sizes too.
    if 1 in numbers or any(number + 1 in numbers for number in numbers):
        yield family, [name.stem for name in names]


def _notes(series: dict[str, str], plain: dict[str, str]) -> Iterator[Text]:
    for name in sorted({name for stem, name in series.items() if name != plain[stem]}):
        yield Text(
            "These loose files were taken as the series {series}: {names}. To separate them, use folders.",
            series=name,
            names=", ".join(sorted(stem for stem in series if series[stem] == name)),
        )
