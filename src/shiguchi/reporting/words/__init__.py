"""The words of each language: one folder of TOML files a language, found by its name.

`[text]` maps an English `Text` template to its translation. `[flags]` explains each flag, with its cure.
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

    def __call__(self, words: Words) -> str:
        return words.render(lambda key: self.text.get(key, key)) if isinstance(words, Text) else words


@cache
def language(code: str) -> Language:
    parts = [tomllib.loads(p.read_text(encoding="utf-8")) for p in sorted((_HERE / code).glob("*.toml"))]
    text, flags = (
        {k: v for part in parts for k, v in part.get(key, {}).items()} for key in ("text", "flags")
    )
    return Language(code, text, flags)
