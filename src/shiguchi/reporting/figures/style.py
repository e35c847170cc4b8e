"""The style of all figures. It is clear at a column's width, in greyscale and to colour-blind readers."""

from dataclasses import dataclass
from functools import cache
from itertools import chain

from PIL import Image, ImageColor

from shiguchi.charts import NEUTRAL, Trace

FONT_PT = 7.5
COLUMN_MM, PAGE_MM = 85, 180
WIDE_MM = 140  # a figure of this width has room for panels side by side
MISSING = "Characters not drawn"  # the key under which a PNG lists them

# Okabe and Ito's colours, without the yellow, which is too pale on white.
COLOURS = ("#000000", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_GREYS = ("#000000", "#848484")
_FAINT, _GUIDE = "#ababab", "#5a5a5a"
_DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (4, 1.5),
    (6, 1.5, 1, 1.5),
    (1, 1.3),
    (8, 2),
    (4, 1.3, 1, 1.3, 1, 1.3),
    (2, 2),
    (8, 1.5, 3, 1.5),
)
_MARKERS = "oDs^vPX<>"
_WIDTHS = {"faint": 0.45, "pale": 0.45, "guide": 0.5, "thin": 0.7, "normal": 1.1, "bold": 1.9, "halo": 3.2}
_MARKER_SIZES = {"normal": 3.8, "bold": 5.5}
_SMALL_MARKER = 2.8


@dataclass(frozen=True)
class Pen:
    """Lengths are in points."""

    colour: str
    width: float
    """Zero for no line."""
    dashes: tuple[float, ...] = ()
    marker: str = ""
    size: float = 0.0
    hollow: bool = False
    fills: bool = False
    crisp: bool = False
    """Moved onto whole pixels."""

    @classmethod
    def of(cls, trace: Trace, monochrome: bool = False) -> "Pen":
        """Return the pen that draws a trace."""
        colour, dashes = _colour_and_dashes(trace, monochrome)
        width = _WIDTHS[trace.weight]
        marker = _MARKERS[max(trace.style, 0) % len(_MARKERS)]
        return cls(
            colour,
            width=width if "line" in trace.mark else 0,
            dashes=tuple(width * dash for dash in dashes),
            marker=marker if "points" in trace.mark else "",
            size=_MARKER_SIZES.get(trace.weight, _SMALL_MARKER),
            hollow=trace.hollow,
            fills=trace.mark == "area",
        )


GRID = Pen("#e6e6e6", 0.4, crisp=True)
AXIS = Pen("#000000", 0.6, crisp=True)


def _colour_and_dashes(trace: Trace, monochrome: bool) -> tuple[str, tuple[float, ...]]:
    if trace.weight == "faint":
        return _FAINT, ()
    if trace.weight == "guide":
        return _GUIDE, (4, 3)
    colour = COLOURS[trace.style % len(COLOURS)]
    dashes = _DASHES[trace.style % len(_DASHES)]
    if trace.style == NEUTRAL:
        colour, dashes = _GUIDE, ()
    elif monochrome:  # it turns grey when all the dashes have been used
        colour = _GREYS[trace.style // len(_DASHES) % len(_GREYS)]
    if trace.weight not in ("pale", "halo"):
        return colour, dashes
    red, green, blue = _paler(colour, 3 if monochrome else 2)
    keeps_dashes = monochrome and trace.weight == "pale"  # nothing else would tell it from the others
    return f"#{red:02x}{green:02x}{blue:02x}", dashes if keeps_dashes else ()


def _paler(colour: str, fifths: int) -> tuple[int, ...]:
    """Return the RGB of a colour that is mixed with so many fifths of white."""
    return tuple(round(level + (255 - level) * fifths / 5) for level in ImageColor.getrgb(colour))


@cache
def palette() -> Image.Image:
    """Return each colour, fading to white and to black. A PNG with only these is a third of the size."""
    shades: list[tuple[int, ...]] = [(grey, grey, grey) for grey in (255, 230, 202, 171, 132, 90, 45, 0)]
    for colour in COLOURS[1:]:
        shades += [_paler(colour, fifths) for fifths in range(5)]
        shades.append(tuple(level // 2 for level in ImageColor.getrgb(colour)))
    image = Image.new("P", (1, 1))
    image.putpalette(list(chain.from_iterable(shades)))
    return image
