"""The words of each language: one folder of TOML files a language, found by its name.

`[text]` maps an English `Text` template to its translation. `[flags]` explains each flag, with its cure.
`[flag_names]`, `[sheets]` and `[columns]` replace the English codes in the report and the workbook.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from shiguchi.text import Text, Words

_HERE = Path(__file__).parent
LANGUAGES = tuple(sorted({path.parent.name for path in _HERE.glob("*/*.toml")}))


@dataclass(frozen=True)
class Language:
    code: str
    text: dict[str, str]
    flags: dict[str, str]
    flag_names: dict[str, str]
    sheets: dict[str, str]
    columns: dict[str, str]

    def translated(self, template: str) -> str:
        return self.text.get(template, template)

    def flag_name(self, flag: str) -> str:
        return self.flag_names.get(flag, flag)

    def __call__(self, words: Words) -> str:
        return words.render(self.translated) if isinstance(words, Text) else words


@cache
def language(code: str) -> Language:
    parts = [tomllib.loads(p.read_text(encoding="utf-8")) for p in sorted((_HERE / code).glob("*.toml"))]
    tables = ("text", "flags", "flag_names", "sheets", "columns")
    return Language(code, *({k: v for part in parts for k, v in part.get(t, {}).items()} for t in tables))
