"""A figure's text in an SVG or a PDF, where it stays text that can be edited and searched."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.text import Text as Lettered

from shiguchi.reporting.figures.fonts import Face, bundled, is_serif
from shiguchi.reporting.figures.layout import Layout
from shiguchi.reporting.figures.lettering import Lettering, load, opened
from shiguchi.reporting.figures.style import FONT_PT

_EM = 2048  # the units of a TrueType font
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}
# For a computer that lacks the figure's own fonts.
_SANS = ("Arial", "Yu Gothic", "Hiragino Sans")
_SERIF = ("Times New Roman", "Yu Mincho", "Hiragino Mincho ProN")


def svg_texts(layout: Layout, zoom: float) -> Iterator[str]:
    """Yield an SVG element for each line. Matplotlib could name only the fonts that it has listed."""
    lettering = layout.lettering
    for label in layout.labels:
        if not label.text.strip():
            continue
        x, y = label.point_along(label.anchor * label.scale * lettering.width_of(label.text))
        x, y = zoom * x, zoom * y
        turned = f' transform="rotate(-90 {x:.2f} {y:.2f})"' if label.upright else ""
        yield (
            f' <text x="{x:.2f}" y="{y:.2f}" font-size="{zoom * label.scale * FONT_PT:.4g}"'
            f' font-family="{_font_families(lettering, label.text)}"'
            f' text-anchor="{_ANCHORS[label.anchor]}"{turned}'
            f' xml:space="preserve">{escape(label.text, quote=False)}</text>\n'
        )


def _font_families(lettering: Lettering, text: str) -> str:
    """Return the value of `font-family`: the fonts that the text was laid out in, and then common ones."""
    common, generic = (_SERIF, "serif") if is_serif(lettering.face) else (_SANS, "sans-serif")
    own = [lettering.face.family, *(face.family for face, _ in lettering.runs(text))]
    quoted = []
    for family in dict.fromkeys((*own, *common)):
        plain = re.sub(r"""['"\\]""", "", family)
        quoted.append(f"'{plain}'")
    return escape(", ".join([*quoted, generic]), quote=False)


def pdf_texts(layout: Layout, zoom: float, folder: Path) -> Iterator[Lettered]:
    """Yield the texts for Matplotlib. `folder` takes the fonts to embed, and must stay until it is saved."""
    lettering = layout.lettering
    files = _font_files(layout, folder)
    for label in layout.labels:
        distance = 0.0
        for face, run in lettering.runs(label.text):
            x, y = label.point_along(distance)
            yield Lettered(
                x / layout.width,
                1 - y / layout.height,
                run,
                fontproperties=FontProperties(fname=files[face], size=zoom * label.scale * FONT_PT),
                rotation=label.rotation,
                rotation_mode="anchor",
            )
            distance += label.scale * lettering.width_of(run)


def _font_files(layout: Layout, folder: Path) -> dict[Face, Path]:
    """Return the file to embed for each font. That of an installed font is written to `folder`."""
    files = {face: Path(face.file) for face in bundled().values()}
    characters: dict[Face, set[str]] = {}
    for label in layout.labels:
        for face, run in layout.lettering.runs(label.text):
            if face not in files:
                characters.setdefault(face, set()).update(run)
    for number, (face, used) in enumerate(characters.items()):
        files[face] = folder / f"{number}.ttf"
        _write_truetype(face, sorted(used), files[face])
    return files


def _truetype_glyph(outline: Outline) -> Any:
    from fontTools.pens.cu2quPen import Cu2QuPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    drawn = TTGlyphPen(None)
    pen = Cu2QuPen(drawn, max_err=1)
    steps = {
        Outline.MOVETO: pen.moveTo,
        Outline.LINETO: pen.lineTo,
        Outline.CURVE3: pen.qCurveTo,
        Outline.CURVE4: pen.curveTo,
    }
    for points, step in outline.iter_segments(simplify=False):
        if step == Outline.CLOSEPOLY:
            pen.closePath()
        else:
            steps[step](*map(tuple, points.reshape(-1, 2) * _EM / FONT_PT))
    return drawn.glyph()


def _write_truetype(face: Face, characters: Iterable[str], path: Path) -> None:
    """Write some characters as a TrueType font. Matplotlib would embed OpenType under a wrong type."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    names = {ord(character): f"u{ord(character):05X}" for character in characters}
    glyphs = {".notdef": TTGlyphPen(None).glyph()}
    advances = {".notdef": _EM // 2}
    for code, name in names.items():
        glyph = load(chr(code), face)
        assert glyph
        glyphs[name] = _truetype_glyph(glyph.outline)
        advances[name] = round(glyph.advance * _EM / FONT_PT)
    font = FontBuilder(_EM)
    font.updateHead(created=2**31, modified=2**31)  # any fixed date, so that the bytes stay the same
    font.font.recalcTimestamp = False
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(names)
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics({name: (advances[name], getattr(glyphs[name], "xMin", 0)) for name in glyphs})
    font.setupHorizontalHeader(ascent=round(0.88 * _EM), descent=round(-0.12 * _EM))
    font.setupNameTable(
        {"familyName": face.family, "styleName": "Regular", "psName": opened(face).postscript_name}
    )
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(path)
