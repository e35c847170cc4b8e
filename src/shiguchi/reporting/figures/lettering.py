"""The figures' text: which font has each character, how wide a line is, and its outline.

Each character's outline is loaded once. Matplotlib's own text would take half the time of a whole run.
"""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

import numpy as np
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath

from shiguchi.reporting.figures.fonts import Face, bundled, face_of, with_fallbacks
from shiguchi.reporting.figures.style import FONT_PT

_LOADED_PT = 100  # so large that hinting does not bend the outline
_VARIATION_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_INVISIBLE = ("Cc", "Cf", "Cs", "Zl", "Zp")  # Unicode's categories of control characters and line breaks
_WORDS = re.compile(r"[!-\u2fff]+\s*|.")  # in Japanese, each character counts as a word


@dataclass(frozen=True, eq=False)
class Glyph:
    """The outline of one character, at the size of FONT_PT."""

    face: Face
    outline: Outline
    advance: float


def opened(face: Face) -> FT2Font:
    """Return the font of a face. Matplotlib keeps it open for the next call."""
    return font_manager.get_font(font_manager.FontPath(face.file, face.index))


def load(character: str, face: Face) -> Glyph | None:
    """Return a character's glyph, or None if this font cannot draw it."""
    with suppress(OSError, RuntimeError):  # a damaged font, or one of bitmaps
        font = opened(face)
        if font.get_char_index(ord(character)):
            font.clear()
            font.set_size(_LOADED_PT, 72)
            advance = font.load_char(ord(character)).linearHoriAdvance / 65536
            points, codes = font.get_path()
            if len(codes) or character.isspace():
                scale = FONT_PT / _LOADED_PT
                return Glyph(face, Outline(scale * np.reshape(points, (-1, 2)), codes), scale * advance)
    return None


class Lettering:
    """Text in one font. A character that the font lacks is taken from another."""

    def __init__(self, face: Face) -> None:
        self.face = face
        self._glyph = cache(self._find)
        self.legible = lru_cache(maxsize=1024)(self._make_legible)
        self.width_of = lru_cache(maxsize=4096)(self._measure)
        self.outline_of = lru_cache(maxsize=1024)(self._trace)

    def _find(self, character: str) -> Glyph | None:
        for face in with_fallbacks(self.face):
            glyph = load(character, face)
            if glyph:
                return glyph
        return None

    def _glyphs(self, line: str) -> list[Glyph]:
        return [glyph for glyph in map(self._glyph, line) if glyph]

    def runs(self, line: str) -> Iterator[tuple[Face, str]]:
        """Split a legible line into parts that are each in one font."""
        for face, run in groupby(line, lambda character: self._glyphs(character)[0].face):
            yield face, "".join(run)

    def _make_legible(self, text: str) -> tuple[str, str]:
        """Return one line that can be drawn, and the characters that no font has. Codes stand for those."""
        line, missing = "", ""
        for character in _VARIATION_SELECTORS.sub("", unicodedata.normalize("NFC", text)):
            if unicodedata.category(character) in _INVISIBLE:
                line += " "
            elif self._glyph(character):
                line += character
            else:
                line += f"[U+{ord(character):04X}]"
                missing += character
        return line, missing

    def _measure(self, text: str) -> float:
        """Return the width of a text's longest line."""
        widths = [sum(glyph.advance for glyph in self._glyphs(line)) for line in text.split("\n")]
        return max(widths)

    def _trace(self, line: str) -> Outline:
        """Return the outline of a line, in points from the start of its baseline."""
        points, codes, start = [], [], 0.0
        for face, run in self.runs(line):
            for outline, advance in self._pieces(face, run):
                points.append(np.add(outline.vertices, (start, 0)))
                codes.append(np.asarray(outline.codes))
                start += advance
        return Outline(np.concatenate(points), np.concatenate(codes))

    def _pieces(self, face: Face, run: str) -> list[tuple[Outline, float]]:
        """Return the outlines of a run in one font, each with its width."""
        needs_shaping = any(unicodedata.bidirectional(character) in ("R", "AL", "NSM") for character in run)
        if needs_shaping and face in bundled().values():
            # Matplotlib arranges letters that join, or that run from the right.
            font = font_manager.FontProperties(fname=Path(face.file))
            return [(TextPath((0, 0), run.replace("$", r"\$"), FONT_PT, font), self.width_of(run))]
        return [(glyph.outline, glyph.advance) for glyph in self._glyphs(run)]

    def wrapped(self, text: str, room: float) -> str:
        """Break a text into lines at spaces. Japanese, and a word longer than a line, break anywhere."""
        if self.width_of(text) <= room:
            return text
        lines = [""]
        for word in _WORDS.findall(text):
            pieces = [word] if self.width_of(word) <= room else list(word)
            for piece in pieces:
                if lines[-1] and self.width_of((lines[-1] + piece).rstrip()) > room:
                    lines.append("")
                lines[-1] += piece
        return "\n".join(line.strip() for line in lines)


@cache
def lettering_of(font: str = "sans") -> Lettering:
    """Return the lettering of a font. Raises InputError if it is not installed."""
    return Lettering(face_of(font))
