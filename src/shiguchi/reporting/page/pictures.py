"""The figures and photos that go into the page, and which of them there is room for."""

import io
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from PIL import Image

from shiguchi.charts import Chart
from shiguchi.reporting.figures.style import MISSING, WIDE_MM
from shiguchi.reporting.page.photos import PIXELS, as_jpeg
from shiguchi.results.campaign import Photo

_SMALLEST_SCALE = 0.4  # of a photo: a smaller one would show no crack


@dataclass(frozen=True, eq=False)
class Picture:
    """A chart that has been drawn. The chart itself has lost its panels, to save memory."""

    chart: Chart
    png: bytes

    @cached_property
    def _header(self) -> Image.Image:
        return Image.open(io.BytesIO(self.png))

    @property
    def size(self) -> tuple[int, int]:
        return self._header.size

    @property
    def is_wide(self) -> bool:
        """Whether it is as wide as the page. Otherwise it is as wide as a column."""
        dpi, _ = self._header.info["dpi"]
        width_mm: float = 25.4 * self._header.width / dpi
        return width_mm > WIDE_MM - 1

    @property
    def missing(self) -> str:
        """The characters that no font had."""
        return str(self._header.info.get(MISSING, ""))


Pictures = Mapping[tuple[str, str], Sequence[Picture]]
"""By their folder in `results/figures/`, such as `series` or `plots`, and the name of their subject."""


def within(
    room: int, pictures: Pictures, photos: Sequence[Photo], questioned: Collection[tuple[str, str]]
) -> tuple[set[Picture], list[Photo]]:
    """Return the figures and photos that fit in `room` bytes. Photos are made smaller before any is dropped.

    `questioned` has the series and name of each specimen with an open question.
    """
    kept = set()
    for picture in _by_importance(pictures, questioned):
        if len(picture.png) > room:
            break
        kept.add(picture)
        room -= len(picture.png)
    return kept, _photos_within(room, [photo for photo in photos if photo.jpeg])


def _by_importance(pictures: Pictures, questioned: Collection[tuple[str, str]]) -> list[Picture]:
    in_question, overviews, other_specimens = [], [], []
    for (_, subject), found in pictures.items():
        for picture in found:
            if not picture.chart.of_specimen:
                overviews.append(picture)
            elif (subject, picture.chart.name) in questioned:
                in_question.append(picture)
            else:
                other_specimens.append(picture)
    return [*in_question, *overviews, *other_specimens]


def _photos_within(room: int, photos: Sequence[Photo]) -> list[Photo]:
    needed = sum(len(photo.jpeg) for photo in photos)
    if photos and needed > room:
        # The size of a JPEG goes with its area. A tenth is taken off to be safe.
        scale = 0.9 * (max(room, 0) / needed) ** 0.5
        pixels = int(PIXELS * max(scale, _SMALLEST_SCALE))
        photos = [replace(photo, jpeg=as_jpeg(io.BytesIO(photo.jpeg), pixels)) for photo in photos]
    kept = []
    for photo in photos:
        room -= len(photo.jpeg)
        if room < 0:
            break
        kept.append(photo)
    return kept
