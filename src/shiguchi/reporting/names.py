"""Users' names as file names that are safe on every system."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_UNSAFE = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^[. ]|[. ]$')
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:length]


def file_names(names: Iterable[str]) -> dict[str, str]:
    """Each name as it is, if it can be. Those that Windows or macOS would take for one get a prefix each."""
    safe = {name: _UNSAFE.sub("_", unicodedata.normalize("NFC", name)[:60]) or "_" for name in names}
    taken = Counter(name.casefold() for name in safe.values())
    return {
        name: f"{digest(name, 6)}-{s}" if taken[s.casefold()] > 1 or _RESERVED.fullmatch(s) else s
        for name, s in safe.items()
    }
