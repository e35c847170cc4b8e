"""Writes the index of flags and the drawings of the rules, in each language: `python tools/make_manual.py`.

Only the drawings that have changed are written. Add `--all` after a change to the style of figures.
"""

import sys
from collections.abc import Iterator

from manual import drawings, index, words_of
from manual.records import CASES

from shiguchi.flags import FLAGS
from shiguchi.reporting.words import language
from shiguchi.text import LANGUAGES


def missing_words(code: str) -> Iterator[str]:
    """Yield what to add, for each table of words that lacks a flag or a drawing."""
    words, manual = language(code), words_of(code)
    in_words, in_manual = f"a file of reporting/words/{code}/", f"tools/manual/{code}.toml"
    marked = [name for name, case in CASES.items() if case.marks]
    for table, place, needed, given in (
        ("flag_names", in_words, FLAGS, words.flag_names),
        ("flags", in_words, FLAGS, words.flags),
        ("why", in_words, FLAGS, words.why),
        ("titles", in_manual, CASES, manual["titles"]),
        ("marks", in_manual, marked, manual["marks"]),
    ):
        missing = sorted(set(needed) - set(given))
        if missing:
            yield f"Add {', '.join(missing)} under [{table}], in {place}."


if __name__ == "__main__":
    remedies = [remedy for code in LANGUAGES for remedy in missing_words(code)]
    if remedies:
        sys.exit("\n".join(remedies))
    for code in LANGUAGES:
        for path in drawings.write(code, everything="--all" in sys.argv):
            print(path.relative_to(index.ROOT))
        index.path_of(code).parent.mkdir(exist_ok=True)
        index.path_of(code).write_text(index.page(code), encoding="utf-8", newline="\n")
