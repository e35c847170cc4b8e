"""Draws a chart as PNG, SVG or PDF. The same chart always gives the same bytes."""

import io
import pathlib
from collections.abc import Collection, Iterable
from functools import cache
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from shiguchi.charts import Chart
from shiguchi.config.appearance import Appearance
from shiguchi.reporting.figures.layout import Finish, Layout, Stroke
from shiguchi.reporting.figures.style import MISSING, palette

_RC: dict[Any, Any] = {
    "text.parse_math": False,  # users' text stays text
    "agg.path.chunksize": 20_000,
    "pdf.fonttype": 42,
    "svg.hashsalt": "shiguchi",  # otherwise ids differ from run to run
}
_PIXEL_TOLERANCE = 0.3  # how far a line may be moved, in pixels, to draw it with fewer corners
_VECTOR_TOLERANCE = 1 / 9  # the same in points, for a file that may be enlarged
_marker = cache(MarkerStyle)


@cache
def _set_style() -> None:
    """Set Matplotlib's style for the whole process. Only shiguchi's own jobs and commands draw."""
    mpl.rcdefaults()  # a user's matplotlibrc must not change the figures
    mpl.rcParams.update(_RC)


class Painter:
    """Draws charts in the style of the report."""

    def __init__(self, appearance: Appearance, monochrome: bool = False) -> None:
        self._appearance = appearance
        self._monochrome = monochrome

    def draw(self, chart: Chart, ending: str) -> bytes:
        """Return the file of a chart. `ending` is png, svg or pdf."""
        layout = Layout(chart, self._appearance, Finish(monochrome=self._monochrome))
        if ending != "png":
            return vectors(layout, ending)
        dpi = self._appearance.figures.dpi
        image = pixels(layout, dpi)
        if self._monochrome:
            image = image.convert("L")
        else:
            image = image.quantize(palette=palette(), dither=Image.Dither.NONE)
        return png(image, dpi, layout.missing)


def pixels(layout: Layout, dpi: int, zoom: float = 1.0) -> Image.Image:
    """Paint a layout as an RGB image."""
    _set_style()
    dots = zoom * dpi / 72  # in one point
    width, height = round(layout.width * dots), round(layout.height * dots)
    renderer = RendererAgg(width, height, dpi)
    buffer = np.asarray(renderer.buffer_rgba())
    buffer.fill(255)
    _paint(renderer, layout.strokes, dots, height, _PIXEL_TOLERANCE)
    _paint_labels(renderer, layout, dots, height)
    return Image.frombytes("RGB", (width, height), buffer.data, "raw", "RGBX")  # X skips the alpha


def _paint_labels(renderer: RendererBase, layout: Layout, dots: float, height: float) -> None:
    ink = renderer.new_gc()
    ink.set_linewidth(0)
    ink.set_snap(False)
    for label in layout.labels:
        if not label.text.strip():
            continue
        place = Affine2D().scale(label.scale * dots).rotate_deg(label.rotation)
        place.translate(label.x * dots, height - label.y * dots)
        renderer.draw_path(ink, layout.lettering.outline_of(label.text), place, (0, 0, 0))
    ink.restore()


def png(image: Image.Image, dpi: int, missing: Collection[str]) -> bytes:
    """Return a PNG file. It lists the `missing` characters, which no font could draw."""
    data, remarks = io.BytesIO(), PngInfo()
    if missing:
        remarks.add_itxt(MISSING, "".join(sorted(missing)))
    image.save(data, "png", dpi=(dpi, dpi), compress_level=4, pnginfo=remarks)
    return data.getvalue()


def vectors(layout: Layout, ending: str, zoom: float = 1.0) -> bytes:
    """Return an SVG or a PDF file."""
    from matplotlib.figure import Figure

    from shiguchi.reporting.figures.vector_text import pdf_texts, svg_texts

    class Painting(Artist):
        def draw(self, renderer: RendererBase) -> None:
            _paint(renderer, layout.strokes, zoom, zoom * layout.height, _VECTOR_TOLERANCE)

    _set_style()
    figure = Figure((zoom * layout.width / 72, zoom * layout.height / 72), dpi=72)
    data = io.BytesIO()
    figure.add_artist(Painting())
    if ending == "svg":
        figure.savefig(data, format="svg", metadata={"Date": None})
        texts = "".join(svg_texts(layout, zoom)).encode()
        return data.getvalue().replace(b"</svg>", texts + b"</svg>")
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # Windows keeps an open font
        for text in pdf_texts(layout, zoom, pathlib.Path(folder)):
            figure.add_artist(text)
        figure.savefig(data, format="pdf", metadata={"CreationDate": None})
    return data.getvalue()


def _paint(
    renderer: RendererBase, strokes: Iterable[Stroke], dots: float, height: float, tolerance: float
) -> None:
    """Paint lines, areas and markers. `dots` are the renderer's units in one point of the layout."""
    page = Affine2D().scale(dots, -dots).translate(0, height)
    for stroke in strokes:
        path = Path(stroke.points)
        path.simplify_threshold = tolerance
        _paint_stroke(renderer, stroke, path, page, dots)


def _paint_stroke(renderer: RendererBase, stroke: Stroke, path: Path, page: Affine2D, dots: float) -> None:
    pen, colour = stroke.pen, to_rgba(stroke.pen.colour)
    zoom = dots / float(renderer.points_to_pixels(1.0))  # type: ignore[arg-type]
    ink = renderer.new_gc()
    ink.set_foreground(colour, isRGBA=True)
    ink.set_snap(pen.crisp)
    ink.set_linewidth(zoom * pen.width)
    if stroke.clip:
        left, top, right, bottom = stroke.clip
        ink.set_clip_rectangle(Bbox(page.transform([(left, bottom), (right, top)])))
    if pen.fills:
        ink.set_alpha(0.2)
        renderer.draw_path(ink, path, page, (*colour[:3], 0.2))
    elif pen.width:
        ink.set_dashes(0, [zoom * dash for dash in pen.dashes] or None)
        renderer.draw_path(ink, path, page)
    if pen.marker:
        ink.set_dashes(0, None)
        ink.set_linewidth(zoom * 0.7)
        ink.set_joinstyle("miter")
        marker = _marker(pen.marker)
        size = marker.get_transform() + Affine2D().scale(pen.size * dots)
        renderer.draw_markers(ink, marker.get_path(), size, path, page, None if pen.hollow else colour)
    ink.restore()
