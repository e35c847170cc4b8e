"""The fonts that come with shiguchi, and those that are installed."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import matplotlib as mpl
from matplotlib import font_manager

from shiguchi.settings import unknown
from shiguchi.text import InputError, Text

_STYLED = re.compile("bold|black|heavy|light|thin|italic|oblique|mono|condensed|narrow", re.IGNORECASE)
_SANS = re.compile("sans|goth|meiryo|角ゴ", re.IGNORECASE)
_SERIF = re.compile(
    "(?<!sans )serif|mincho|times|roman|century(?! gothic)|georgia|cambria|garamond|stix", re.IGNORECASE
)
_MINCHO = (
    "Yu Mincho",
    "MS Mincho",
    "Hiragino Mincho ProN",
    "IPAexMincho",
    "Noto Serif CJK JP",
    "Noto Serif JP",
)
_FAMILY, _STYLE, _WIDER_FAMILY = 1, 2, 16  # entries of a font's table of names
_REGULAR_WEIGHT = 400


@dataclass(frozen=True)
class Face:
    family: str
    file: str
    index: int = 0
    """Its position in a file that holds several."""


@cache
def bundled() -> dict[str, Face]:
    """Return the fonts that come with shiguchi."""
    # The Japanese font's package is not imported, because it changes Matplotlib's settings.
    spec = find_spec("matplotlib_fontja")
    assert spec is not None
    folder = Path(mpl.get_data_path(), "fonts/ttf")
    return {
        "sans": Face("DejaVu Sans", str(folder / "DejaVuSans.ttf")),
        "serif": Face("STIXGeneral", str(folder / "STIXGeneral.ttf")),
        "japanese": Face("IPAexGothic", str(next(Path(spec.origin or "").parent.rglob("*.ttf")))),
    }


def face_of(font: str) -> Face:
    """Find `sans`, `serif`, or a family by its name in any language. Raises InputError if there is none."""
    own = {"sans-serif": bundled()["sans"], "sans": bundled()["sans"], "serif": bundled()["serif"]}
    own |= {face.family: face for face in bundled().values()}
    face = _named(font, own)
    if face is None:
        face = _named(font, _installed())
    if face is None:
        cause = unknown(font, [*own, *_installed()])
        text = Text("The font is not installed. Install it, or choose another. {cause}", cause=cause)
        raise InputError(text)
    return face


def is_serif(face: Face) -> bool:
    return bool(_SERIF.search(face.family))


def with_fallbacks(first: Face) -> Iterator[Face]:
    """Yield the fonts in the order in which they are asked for a character.

    The installed fonts are listed only when they are reached, because that takes long.
    """
    yield first
    if is_serif(first):
        yield bundled()["serif"]
        for name in _MINCHO:
            face = _named(name, _installed())
            if face:
                yield face
    yield bundled()["sans"]
    yield bundled()["japanese"]
    yield from dict.fromkeys(_installed().values())


def _named(name: str, faces: dict[str, Face]) -> Face | None:
    wanted = _comparable(name)
    for known, face in faces.items():
        if _comparable(known) == wanted:
            return face
    return None


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace(" ", "")


@dataclass(frozen=True)
class _InstalledFace:
    face: Face
    names: set[str]
    """The names of its family, in all languages."""
    style_words: int
    """How many words such as "bold" its name has."""
    off_regular_weight: int

    @property
    def rank(self) -> tuple[int, bool, int, str, int]:
        """Plain sans-serif fonts come first."""
        is_sans = bool(_SANS.search(self.face.family))
        return self.style_words, not is_sans, self.off_regular_weight, self.face.file, self.face.index


@cache
def _installed() -> dict[str, Face]:
    """Return the regular face of each installed family, under each of its names.

    Matplotlib's own list lacks Japanese names, and the fonts that were installed after its first use.
    """
    found: list[_InstalledFace] = []
    for file in font_manager.findSystemFonts():
        with suppress(Exception):  # a damaged font can raise anything
            found.extend(_faces_in(file))
    faces: dict[str, Face] = {}
    for installed in sorted(found, key=lambda installed: installed.rank):
        if "lastresort" in _comparable(installed.face.family):  # it has only boxes
            continue
        for name in sorted(installed.names):
            faces.setdefault(name, installed.face)
    return faces


def _faces_in(file: str) -> Iterator[_InstalledFace]:
    from fontTools.ttLib import TTCollection, TTFont

    with Path(file).open("rb") as stream:
        is_collection = stream.read(4) == b"ttcf"
        stream.seek(0)
        fonts = TTCollection(stream, lazy=True) if is_collection else [TTFont(stream, lazy=True)]
        for index, font in enumerate(fonts):
            table = font["name"]
            family, style = table.getDebugName(_FAMILY), table.getDebugName(_STYLE)
            entries = [entry for entry in table.names if entry.nameID in (_FAMILY, _WIDER_FAMILY)]
            weight = font["OS/2"].usWeightClass if "OS/2" in font else _REGULAR_WEIGHT
            yield _InstalledFace(
                Face(family, file, index),
                names={entry.toUnicode("replace") for entry in entries},
                style_words=len(_STYLED.findall(f"{family} {style}")),
                off_regular_weight=abs(weight - _REGULAR_WEIGHT),
            )
