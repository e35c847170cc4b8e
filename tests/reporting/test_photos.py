import io
import re
from base64 import b64decode

import pytest
from campaigns import add_series, configure, put, run_here, table
from PIL import Image, ImageOps

from shiguchi.reporting.page.photos import UNREADABLE, as_jpeg, subject_of
from shiguchi.reporting.page.pictures import within
from shiguchi.results.campaign import Photo


def save_photo(path, size=(1600, 1200), **options):
    """Blue, with a red corner at the top left."""
    image = Image.new("RGB", size, "blue")
    image.paste("red", (0, 0, size[0] // 4, size[1] // 4))
    image.save(path, **options)


@pytest.mark.parametrize(
    ("stem", "specimen"),
    [
        ("nail-1", "nail-1"),
        ("nail-1_after", "nail-1"),
        ("NAIL-1 (2)", "nail-1"),
        ("nail-1b", "nail-1"),
        ("ｎａｉｌ－１", "nail-1"),
        ("nail-10", ""),
        ("nail-12 side", "nail-12"),
        ("nail-1_2_after", "nail-1_2"),
        ("ほそ\u3099A破壊後", "ほぞA"),
        ("B", "B"),
        ("before", ""),
    ],
)
def test_a_photo_is_of_the_specimen_whose_name_it_starts_with(stem, specimen):
    assert subject_of(stem, ["nail-1", "nail-12", "nail-1_2", "ほぞA", "B"]) == specimen


def test_a_photo_stands_by_its_figure_upright_small_and_bare(tmp_path):
    add_series(tmp_path, "nail", [1, 1.1])
    exif = Image.Exif()
    exif[0x0112], exif[0x013B] = 6, "a private name"  # to be turned clockwise; the artist
    save_photo(tmp_path / "raw/nail/nail-2_after.jpg", exif=exif, comment="a private name")
    save_photo(tmp_path / "raw/nail/nail-10.jpg", (40, 30))
    put(tmp_path, "raw/nail/nail-1.jpg", "not an image")
    configure(tmp_path, figures={"dpi": 72}, report={"logo": "config/logo.png"})
    run_here(tmp_path)

    page = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    ((beside, data),) = re.findall(r'alt="([^"]*)">\s*<figure class="photo"><img src="[^,]*,([^"]*)', page)
    photo = Image.open(io.BytesIO(b64decode(data)))
    assert (beside, photo.size, page.count("image/jpeg")) == ("nail-2", (600, 800), 1)
    assert photo.getpixel((590, 10))[0] > 240  # the red corner is now at the top right
    assert not photo.getexif()
    assert b"private" not in b64decode(data)
    assert re.search("a specimen&#39;s name: raw/nail/nail-10.jpg", page)
    assert re.search("cannot be read.*raw/nail/nail-1.jpg", page)
    assert [row["file"] for row in table(tmp_path, "problems")] == ["config/logo.png"]

    save_photo(tmp_path / "config/logo.png", (40, 30))
    run_here(tmp_path)
    assert table(tmp_path, "problems") == []
    assert '<div class="letterhead">\n<img' in (tmp_path / "results/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("mode", "colour", "grey"),
    [("RGBA", (0, 0, 0, 0), 255), ("I;16", 2**15, 128), ("CMYK", (0, 0, 0, 255), 0)],
)
def test_images_of_other_kinds_keep_their_look(mode, colour, grey):
    data = io.BytesIO()
    Image.new(mode, (8, 8), colour).save(data, "tiff")
    assert Image.open(io.BytesIO(as_jpeg(data, 800))).getpixel((4, 4)) == pytest.approx((grey,) * 3, abs=2)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("ending", ["jpg", "png"])
def test_every_orientation_is_turned_as_pillow_turns_it(tmp_path, orientation, ending):
    exif, path = Image.Exif(), tmp_path / f"a.{ending}"
    exif[0x0112] = orientation
    save_photo(path, (64, 32), exif=exif)
    with Image.open(path) as original:
        ours, theirs = Image.open(io.BytesIO(as_jpeg(path, 800))), ImageOps.exif_transpose(original)
    assert ours.size == theirs.size
    corners = [(x, y) for x in (1, -2) for y in (1, -2)]
    assert [ours.getpixel(at)[0] > 128 for at in corners] == [theirs.getpixel(at)[0] > 128 for at in corners]


def test_photos_are_made_smaller_before_any_is_left_out():
    data = io.BytesIO()
    Image.effect_mandelbrot((800, 600), (-2, -1, 1, 1), 50).save(data, "png")
    photos = [Photo("a.jpg", "a", "a", as_jpeg(data, 800))] * 4
    assert len(within(3 * len(photos[0].jpeg), {}, photos, ())[1]) == 4
    assert within(100, {}, photos, ())[1] == []


def test_a_jpeg_of_200_megapixels_is_decoded_at_a_small_size(tmp_path, monkeypatch):
    path = tmp_path / "phone.jpg"
    Image.new("L", (16320, 12240), 200).save(path)
    converted, convert = [], Image.Image.convert
    monkeypatch.setattr(Image.Image, "convert", lambda *a: converted.append(a[0].size) or convert(*a))
    photo = Image.open(io.BytesIO(as_jpeg(path, 800)))
    assert (photo.size, photo.getpixel((400, 300))) == ((800, 600), (200, 200, 200))
    assert max(converted) == (2040, 1530)


def test_any_other_image_of_that_size_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    save_photo(tmp_path / "a.png", (40, 30))
    with pytest.raises(UNREADABLE):
        as_jpeg(tmp_path / "a.png", 800)
