"""A file in `raw/`, and which files there are meant as data, judged by name alone."""

import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import PurePath

# These are skipped. An unknown ending is read, so that no specimen is lost without a message.
_OTHER_ENDINGS = re.compile(
    r"\.(jpe?g|png|gif|bmp|tiff?|heic|heif|webp|svg|eps|emf|cr[23]|nef|arw|dng|raf|orf|rw2|avif|jfif|psd|ai"
    r"|mp4|mov|avi|mts|m2ts|wmv|mkv|m4[av]|mp3|wav|mpe?g|webm|3gp"
    r"|aae|xmp|thm|lr[fv]|modd|moff|identifier"  # what cameras and Windows put beside a photo or film
    r"|pdf|docx?|odt|rtf|pptx?|md|rst|tex|dwg|dxf|jww"
    r"|tdms_index|db|ini|lnk|url|tmp|bak|swp|ya?ml|toml|py|ipynb|r|m|plt|gp"
    r"|crdownload|part|partial|download|filepart|!sync|driveupload"  # unfinished downloads
    r")$|~$"
)
# What systems, network drives and sync programs put into any folder.
_LITTER = re.compile(
    r"(\.|~\$|@ea|~syncthing~).*"
    r"|__macosx|__pycache__|thumbs\.db|ehthumbs(_vista)?\.db|desktop\.ini|icon\r"
    r"|@(recycle|recently-snapshot|transcode|tmp|sharebin|synoresource)|#recycle|[#~]snapshot"
    r"|\$recycle\.bin|recycler|system volume information|lost\+found"
    r"|network trash folder|temporary items|trashbox",
    re.DOTALL,
)
# What Windows, macOS, Google Drive and people add to the name of a copy.
_COPY = re.compile(
    r"(?:copy (?:\(\d+\) )?of |kopie von |コピー\s*(?:\(\d+\)\s*)?[～〜~]\s*)(.+)"
    r"|(.+?)(?:[\s_-]+(?:copy|kopie)|[\s_-]*の?コピー|\s*[(（](?:copy|コピー)[)）])(?:\s*[(（]\d+[)）]|\s*\d+)?",
    re.IGNORECASE,
)
_SAVED_AGAIN = re.compile(r"(.+?)\s*[(（]\d[)）]")
_NOTES = re.compile(r"(read[ _-]?me|licen[cs]e|notes?|memo|notiz(en)?|liesmich)(?![a-z])|メモ|備考|説明")


@dataclass(frozen=True)
class RawFile:
    """A data file, with the name of the specimen in it."""

    path: str
    """From the campaign's folder, with forward slashes."""
    specimen: str

    @property
    def label(self) -> str:
        """The path as tables and messages show it."""
        return printable(self.path)


def printable(name: str) -> str:
    """Escape the bytes that no table can store. A name that was unzipped in the wrong encoding has them."""
    return os.fsencode(name).decode("utf-8", errors="backslashreplace")


def is_hidden(name: str) -> bool:
    """Tell whether a file or folder is hidden, or was made by a system and not by the user."""
    return bool(_LITTER.fullmatch(name.casefold()))


def is_data_file(path: PurePath) -> bool:
    """Return False for hidden files, lock files, backups, photos, documents and notes."""
    name = path.name.casefold()
    return not (is_hidden(name) or _OTHER_ENDINGS.search(name) or _NOTES.match(name))


def original_of(stem: str) -> tuple[str, bool]:
    """Return the name that this would be a copy of, and whether a word says so, and not only a `(2)`."""
    copy = _COPY.fullmatch(unicodedata.normalize("NFC", stem))
    if copy:
        original = copy[1] or copy[2]
        if _COPY.fullmatch(original):  # a copy of a copy
            original, _ = original_of(original)
        return original, True
    saved_again = _SAVED_AGAIN.fullmatch(stem)
    if saved_again:
        return saved_again[1], False
    return stem, False
