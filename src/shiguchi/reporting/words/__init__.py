"""The words of each language: one folder of TOML files for each of `text.LANGUAGES`.

A model keeps its own words beside it, in a file named for the language: `models/diaphragm/ja.toml`.

`[text]` maps an English `Text` template to its translation. For each flag, `[flags]` says what was seen,
`[why]` why it matters, and `[cures]` what the engineer can do. `[flag_names]`, `[sheets]` and `[columns]`
replace the codes in the report and the workbook. `tools/make_manual.py` draws the files in `drawings/`.

The review page's forms take a config key's label from `[keys]`, its help from `[hints]`, and the names of its
values from `[choices]`. Where a name means two things, write `"Class.key"` or `"key.value"`.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from shiguchi.quantities import with_symbols_of
from shiguchi.text import Text, Words

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Language:
    code: str
    text: dict[str, str]
    flags: dict[str, str]
    why: dict[str, str]
    cures: dict[str, str]
    flag_names: dict[str, str]
    sheets: dict[str, str]
    columns: dict[str, str]
    keys: dict[str, str]
    hints: dict[str, str]
    choices: dict[str, str]
    kind: str | None = None
    """The kind of test whose symbols are used."""

    def for_kind(self, kind: str | None) -> "Language":
        """Return the same words with the symbols of a kind of test. Users' text is never changed."""
        return _for_walls(self.code) if kind == "wall" else language(self.code)

    def translated(self, template: str) -> str:
        """Return a sentence in this language, with the symbols of the kind of test."""
        return with_symbols_of(self.kind, self.text.get(template, template))

    def flag_name(self, flag: str) -> str:
        return self.flag_names.get(flag, flag)

    def drawing(self, name: str) -> Path | None:
        """Return the synthetic example of a question, by its flag, or of a rule of the envelope."""
        path = drawings_of(self.code) / f"{name}.png"
        return path if path.is_file() else None

    def __call__(self, words: Words) -> str:
        return words.render(self.translated) if isinstance(words, Text) else words


def drawings_of(code: str) -> Path:
    """Return the folder of a language's drawings."""
    return _HERE / code / "drawings"


def files(code: str) -> list[Path]:
    """Return the TOML files of a language, with those of the models."""
    models = _HERE.parents[1] / "models"
    return sorted((_HERE / code).glob("*.toml")) + sorted(models.glob(f"*/{code}.toml"))


@cache
def language(code: str) -> Language:
    """Return the words of a language, merged from all its files."""
    names = [field.name for field in fields(Language) if field.name not in ("code", "kind")]
    tables: dict[str, Any] = {name: {} for name in names}
    for path in files(code):
        contents = tomllib.loads(path.read_text(encoding="utf-8"))
        for name, table in tables.items():
            table.update(contents.get(name, {}))
    return Language(code, **tables)


@cache
def _for_walls(code: str) -> Language:
    def rewritten(table: Mapping[str, str]) -> dict[str, str]:
        return {key: with_symbols_of("wall", text) for key, text in table.items()}

    words = language(code)
    return replace(
        words,
        kind="wall",
        flags=rewritten(words.flags),
        why=rewritten(words.why),
        cures=rewritten(words.cures),
        flag_names=rewritten(words.flag_names),
    )
