"""Reads the words by which a table says which side a row is, and whether it is rated."""

import re
from collections.abc import Iterator, Sequence

from shiguchi.analysis.series.tabulated.columns import plain_spelling
from shiguchi.decision import exclusion
from shiguchi.files.cells import fold
from shiguchi.records.tables import Table, TableColumn
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.results.sides import BOTH
from shiguchi.results.specimens import Specimen
from shiguchi.text import InputError, Text

RATED_UNCLEAR = "rated-unclear"
_YES = re.compile(r"y|yes|true|1|ok|ja|wahr|[○◯〇◎●✓✔☑]|はい|可|有り?|あり|採用?|合格|対象|有効")
_NO = re.compile(
    r"n|no|false|0|ng|nein|falsch|excluded?|[×✕✖✗✘☓❌]|いいえ|否|不合格|不可|無し?|なし|不採用|除外|対象外|無効"
)
_SIGNS = dict.fromkeys("+正", "+") | dict.fromkeys("-−–—‐負", "-")
# A wall is pushed to side +, and a joint is in tension there. A word need only begin like one of these.
# `weaker` and `mean` are rows of shiguchi's own specimens.csv.
_SIDE_WORDS = {
    "+": re.compile(r"pos|plus|push|tens|zug|プラス|押|引っ?張|weaker$|mean$|$"),
    "-": re.compile(r"ー$|neg|minus|pull|comp|druck|マイナス|引(?!っ?張)|圧縮"),
}


def is_rated(text: str) -> bool | None:
    """Read a cell of the column `rated`. Return None for an `x` or a dash, which can mean yes or no."""
    answer = fold(text).strip(".。\ufe0f")
    if _NO.fullmatch(answer):
        return False
    if not answer or _YES.fullmatch(answer):
        return True
    return None


def unclear_rows(specimens: Sequence[Specimen]) -> Iterator[Finding]:
    """Ask about the rows that were counted though their `rated` is neither yes nor no."""
    names = [each.name for each in specimens if each.rated and RATED_UNCLEAR in each.flags]
    if not names:
        return
    listed = ", ".join(names)
    text = Text("The table does not clearly say whether to rate {names}. They were counted.", names=listed)
    label = Text("Leave out {names}", names=listed)
    leave_out = Answer(label, tuple(map(exclusion, dict.fromkeys(names))), code="leave-out-rows")
    yield question(RATED_UNCLEAR, text, leave_out, about=tuple(names))


def side_of_word(text: str) -> str | None:
    """Return `+` or `-`, or None for a word that is not understood. A sign counts before a word."""
    word = plain_spelling(text)
    # A sign stands first, as in `+ side`, or last, as in `pull (+)`.
    signs = {_SIGNS[char] for char in word[:1] + word[-1:] if char in _SIGNS}
    if len(signs) > 1 or word.startswith("正負"):
        return None
    if signs:
        return signs.pop()
    for side, words in _SIDE_WORDS.items():
        if words.match(word):
            return side
    return None


def check_side_words(column: TableColumn, names: Sequence[str], indices: Sequence[int], table: Table) -> None:
    """Refuse words that could make the two sides of one specimen count as two specimens."""
    words = {index: plain_spelling(column.texts[index]) for index in indices}
    if len(set(words.values())) < 2:
        return  # one word for all rows, such as `cyclic`, tells no sides apart
    first_word: dict[tuple[str, str], str] = {}
    for index, word in words.items():
        side = side_of_word(word)
        is_clear = side is not None
        if side and names[index] and word not in BOTH:
            # One specimen cannot have two words for one side, as 押し and 引張 would be.
            is_clear = first_word.setdefault((names[index], side), word) == word
        if is_clear:
            continue
        raise InputError(
            Text(
                'Row {row}, "{name}": it is not clear which side "{text}" is. Write + or - in this column.',
                row=table.rows[index],
                name=column.name,
                text=column.texts[index],
            )
        )
