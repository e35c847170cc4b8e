"""Bytes to text.

General detectors need more than the few header words that a log holds outside ASCII, so the code pages
that labs use are told apart by whether those words come out as plausible characters.
"""

import codecs
import re

import numpy as np

from shiguchi.text import InputError, Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LONE_RETURN = re.compile("\r(?!\n)")
_HEAD = 65_536
_WESTERN = re.compile("[À-ÿ°µ²³¹·±×§‰€–—‘’“”„…\xa0]{1,2}")
_HALF_WIDTH_KANA = re.compile("(?:[ｦ-ﾝ][ﾞﾟ]?){2,}")


def decode(data: bytes, stated: str | None) -> str:
    """The text, with `\\n` or `\\r\\n` at the end of each line."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    text = _decode_as(data, marked or stated or _unmarked_utf16(data))
    if text is not None:
        text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if text is None or "\0" in text:
        raise InputError(
            Text(
                "it is neither a workbook nor text in a known encoding. Export it as CSV or .xlsx, "
                "name its encoding with the key `encoding`, or move it out of raw/."
            )
        )
    # Rewriting every line end of a long log would take as long as reading its numbers.
    return _LONE_RETURN.sub("\n", text) if _has_lone_returns(text) else text


def _has_lone_returns(text: str) -> bool:
    for start in range(0, len(text) if "\r" in text else 0, 16 * _HEAD):
        codes = np.frombuffer(text[start : start + 16 * _HEAD + 1].encode(), np.uint8)
        if ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any():
            return True
    return text.endswith("\r")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:_HEAD:2].count(0), data[1:_HEAD:2].count(0)
    if abs(even - odd) < max(1, min(len(data), _HEAD) // 4):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(data: bytes, encoding: str | None) -> str | None:
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeError:
        return None if encoding else _decode_code_page(data)


def _decode_code_page(data: bytes) -> str | None:
    readings = []
    for encoding, plausible in (("cp932", _japanese), ("euc_jis_2004", _japanese), ("cp1252", _western)):
        if text := _decode_as(data, encoding):
            runs = re.findall(r"[^\0-\x7f]+", text[:_HEAD]) or re.findall(r"[^\0-\x7f]+", text[-_HEAD:])
            readings.append((sum(map(plausible, runs)) / max(1, sum(map(len, runs))), text))
    return max(readings, key=lambda reading: reading[0])[1] if readings else None


def _western(run: str) -> float:
    return len(run) if _WESTERN.fullmatch(run) else 0


def _japanese(run: str) -> float:
    """Counts kana, symbols and everyday kanji. Half-width kana count less: misread text is full of them."""
    everyday = sum(b"\xa1" <= char.encode("euc_jp", "ignore")[:1] <= b"\xcf" for char in run)
    return everyday + 0.6 * sum(map(len, _HALF_WIDTH_KANA.findall(run)))
