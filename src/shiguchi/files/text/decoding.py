"""Finds the encoding of a text file.

General detectors need more than the few header words that a log holds outside ASCII, so the code pages
that labs use are told apart by whether those words come out as plausible characters.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from shiguchi.text import InputError, Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ENCODINGS = ("utf-8", "cp932", "euc_jis_2004", "cp1252")
_SLICE = 262_144
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
# Fixed-width exports fill their cells with NULs. Those between two figures stay, and the file is refused.
_PADDING = re.compile(rb"(?<!\0)\0++(?![\d.])|(?<![\0\d.])\0+")
_WESTERN = re.compile("[À-ÿ°µ²³¹·±×§‰€–—‘’“”„…\xa0]{1,2}")
_HALF_WIDTH_KANA = re.compile("(?:[ｦ-ﾝ][ﾞﾟ]?){2,}")

# Chinese and Korean text also decodes as EUC-JP, but has no kana and none of these.
_JAPANESE = re.compile("[ぁ-ヶ]|荷重|変[位形]|試験|時[間刻]|供試|耐力")
_NOT_TEXT = Text(
    "it is neither a workbook nor text in a known encoding. Export it as CSV or .xlsx, "
    "name its encoding with the key `encoding`, or move it out of raw/."
)


class NotTextError(InputError):
    """The file is not text. It may be in a machine's own format."""


def ascii_compatible(data: bytes, stated: str | None) -> tuple[bytes, str]:
    """Return the bytes and their encoding, such that they can be cut at `\\n` and decoded piece by piece.

    A long log is then never held twice. Lines end in `\\n` or `\\r\\n`.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        encoding = stated or _unmarked_utf16(data)
    try:
        if encoding and encoding not in _ENCODINGS:
            data, encoding = data.decode(encoding).encode(), "utf-8"
    except UnicodeError as error:
        raise NotTextError(_NOT_TEXT) from error
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data:
        data = _without_padding(data)
    if _has_lone_returns(data):
        data = re.sub(rb"\r(?!\n)", b"\n", data)
    found = _best_encoding(b"".join(_foreign_slices(data)), encoding)
    if found is None:
        raise NotTextError(_NOT_TEXT)
    return data, found


def _without_padding(data: bytes) -> bytes:
    """Remove the NULs that fill the cells of a fixed-width export. With any others, the file is no text."""
    if not _BINARY.search(data):
        data = _PADDING.sub(b"", data)
    if b"\0" in data:
        raise NotTextError(_NOT_TEXT)
    return data


def doubt(data: bytes, encoding: str) -> Text | None:
    """Return a note if the encoding that `ascii_compatible` found may be wrong."""
    if encoding == "utf-8":
        return None
    text = data[:_SLICE].decode(encoding, "ignore")
    runs = _runs(text)
    if not runs:
        return None
    is_typical = True
    if encoding == "cp932":
        # Every common character of Shift-JIS has a byte below A0. Chinese and Korean code pages have none.
        is_typical = bool(re.search(rb"[\x81-\x9f]", data[:_SLICE]))
    elif encoding == "euc_jis_2004":
        is_typical = bool(_JAPANESE.search(text))
    if is_typical and _score(runs, encoding) >= 0.5:
        return None
    return Text(
        'The file\'s encoding is uncertain, and "{words}" may be garbled. Save it as CSV UTF-8, or as .xlsx.',
        words=" ".join(runs[:3])[:30],
    )


def markup_text(data: bytes, stated: str | None) -> str:
    """Decode HTML or XML. The encoding that it declares is only tried first, since it may be wrong."""
    declared = re.search(rb"""(?i)(?:charset|encoding)=["']?([\w-]+)""", data[:2000])
    if declared and not stated:
        with suppress(LookupError, InputError):
            name = codecs.lookup(declared[1].decode()).name
            if not name.startswith(("utf", "ascii")):
                return _decoded(data, {"shift_jis": "cp932", "iso8859-1": "cp1252"}.get(name, name))
    return _decoded(data, stated)


def _decoded(data: bytes, stated: str | None) -> str:
    data, encoding = ascii_compatible(data, stated)
    return data.decode(encoding).removeprefix("\ufeff")


def _has_lone_returns(data: bytes) -> bool:
    """Tell whether some lines end in `\\r` alone, as on an old Mac."""
    if b"\r" not in data:
        return False
    codes = np.frombuffer(data, np.uint8)
    for start in range(0, len(codes), _SLICE):
        part = codes[start : start + _SLICE + 1]
        if ((part[:-1] == ord("\r")) & (part[1:] != ord("\n"))).any():
            return True
    return data.endswith(b"\r")


def _foreign_slices(data: bytes) -> Iterator[bytes]:
    """Yield runs of whole lines that together hold everything that is not ASCII."""
    if data.isascii():
        return
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _SLICE) + 1 or len(data)
        lines = data[start:end]
        if not lines.isascii():
            yield lines
        start = end


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognise UTF-16 with no byte-order mark: every second byte of its digits is zero."""
    even, odd = data[0:_SLICE:2].count(0), data[1:_SLICE:2].count(0)
    if abs(even - odd) < max(1, min(len(data), _SLICE) // 4):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _best_encoding(data: bytes, known: str | None) -> str | None:
    scores = {}
    for encoding in [known] if known else _ENCODINGS:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if encoding == "utf-8":
            return encoding  # other encodings hardly ever pass as UTF-8
        scores[encoding] = _score(_runs(text[: 2 * _SLICE]), encoding)
    return max(scores, key=scores.__getitem__, default=None)


def _runs(text: str) -> list[str]:
    """Return the stretches of text that are not ASCII."""
    return re.findall(r"[^\0-\x7f]+", text)


def _score(runs: list[str], encoding: str) -> float:
    """Return the share of the characters that are plausible."""
    plausible = _western if encoding == "cp1252" else _japanese
    return sum(map(plausible, runs)) / max(1, sum(map(len, runs)))


def _western(run: str) -> float:
    return len(run) if _WESTERN.fullmatch(run) else 0


def _japanese(run: str) -> float:
    """Count kana, symbols and everyday kanji. Half-width kana count less: misread text is full of them."""
    everyday = sum(b"\xa1" <= char.encode("euc_jp", "ignore")[:1] <= b"\xcf" for char in run)
    return everyday + 0.6 * sum(map(len, _HALF_WIDTH_KANA.findall(run)))
