"""The specimens' photos and the logo, prepared for the report: upright, small, without metadata."""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from PIL import ExifTags, Image

from shiguchi.config.appearance import ReportSettings
from shiguchi.results.campaign import Campaign, Photo
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.text import Text

PIXELS = 800  # on the longer side: 300 dpi at the size that a photo is printed
_MOST_JPEG_PIXELS = 256_000_000  # phones take 200 megapixels
_FORMATS = ("JPEG", "PNG", "WEBP", "BMP", "TIFF", "GIF")  # not all of Pillow's: EPS would run Ghostscript
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
"""What makes a photo upright, by its EXIF orientation."""
UNREADABLE = (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError)


def photos_of(series: Series, paths: Mapping[str, str], root: Path) -> tuple[Photo, ...]:
    """Read a series' photos. `paths` maps each file to the specimen that the config gives it, or to ""."""
    names = [specimen.name for specimen in series.specimens]
    photos = []
    for path in sorted(paths, key=lambda path: PurePosixPath(path).stem.casefold()):
        specimen = subject_of(paths[path] or PurePosixPath(path).stem, names)
        jpeg = b""
        if specimen:
            with suppress(*UNREADABLE):  # the notes for the engineer name it
                jpeg = as_jpeg(root / path, PIXELS)
        photos.append(Photo(path, series.name, specimen, jpeg))
    return tuple(photos)


def with_captions(campaign: Campaign, captions: Mapping[str, str]) -> Campaign:
    """Give each photo the caption that the config has for its path."""
    by_path = {_comparable_path(path): caption for path, caption in captions.items()}
    photos = []
    for photo in campaign.photos:
        photos.append(replace(photo, caption=by_path.get(_comparable_path(photo.file), "")))
    return replace(campaign, photos=tuple(photos))


def _comparable_path(path: str) -> str:
    """macOS stores accents as separate characters, and Windows users type backslashes."""
    return unicodedata.normalize("NFC", path).replace("\\", "/")


def subject_of(stem: str, names: Iterable[str]) -> str:
    """Return the longest specimen's name that a file's stem starts with, or nothing."""
    matching = [name for name in names if _starts_with(stem, name)]
    # Of two names that differ only in case, the exact one wins.
    return max(matching, key=lambda name: (len(name), stem.startswith(name)), default="")


def _starts_with(stem: str, name: str) -> bool:
    """Case and character width are ignored. The name must not end in the middle of a number or a word."""
    stem = unicodedata.normalize("NFKC", stem).casefold()
    name = unicodedata.normalize("NFKC", name).casefold()
    seam = stem[len(name) - 1 : len(name) + 1]
    return stem.startswith(name) and not re.fullmatch(r"\d\d|[a-z]{2}", seam)


def as_jpeg(source: Path | io.BytesIO, pixels: int) -> bytes:
    """Return an image as a JPEG with at most so many pixels on a side. Raises one of `UNREADABLE`."""
    data = io.BytesIO()
    _pixels_on_white(source, pixels).save(data, "jpeg", quality=75, optimize=True)
    return data.getvalue()


def with_logo(campaign: Campaign, settings: ReportSettings, root: Path) -> Campaign:
    """Add the logo to the results, or a problem that says why it cannot be used."""
    if not settings.logo:
        return campaign
    data = io.BytesIO()
    try:
        _pixels_on_white(root / settings.logo.replace("\\", "/"), PIXELS).save(data, "png")
    except FileNotFoundError:
        text = Text("report → logo: there is no such file. Give its path, such as config/logo.png.")
    except UNREADABLE:
        text = Text("report → logo: it cannot be read as an image. Save it as PNG or JPEG.")
    else:
        return replace(campaign, logo=data.getvalue())
    return replace(campaign, problems=(*campaign.problems, Problem(settings.logo, text)))


def _pixels_on_white(source: Path | io.BytesIO, pixels: int) -> Image.Image:
    """Return the image upright and small, without transparency or metadata."""
    # Pillow warns of damaged EXIF and of very large images. Neither matters here.
    with warnings.catch_warnings(action="ignore"), _open(source) as opened:
        opened.draft(None, (pixels, pixels))  # a JPEG is then decoded at as little as 1/64 of its pixels
        # ImageOps.exif_transpose is not used: it writes the EXIF again, and fails on a damaged one.
        opened.load()  # this turns a TIFF upright by itself
        turn = _TURNS.get(opened.getexif().get(ExifTags.Base.Orientation, 1))
        image = opened if turn is None else opened.transpose(turn)
        if image.mode.startswith("I"):  # 16-bit grey, which a plain conversion would turn white
            image = image.convert("I").point(lambda level: level / 256)
        image = image.convert("RGBA")
    image.thumbnail((pixels, pixels))
    on_white = Image.new("RGB", image.size, "white")
    on_white.paste(image, mask=image)
    return on_white


def _open(source: Path | io.BytesIO) -> Image.Image:
    """Pillow refuses over 179 megapixels. A JPEG may have more, because it is decoded at a smaller size."""
    try:
        return Image.open(source, formats=_FORMATS)
    except Image.DecompressionBombError:
        from PIL.JpegImagePlugin import JpegImageFile

        if isinstance(source, io.BytesIO):
            source.seek(0)
        jpeg = JpegImageFile(source)  # raises SyntaxError for any other format
        if jpeg.width * jpeg.height > _MOST_JPEG_PIXELS:
            jpeg.close()
            raise
        return jpeg
