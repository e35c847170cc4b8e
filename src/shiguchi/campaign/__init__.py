"""Turns a campaign's folder into jobs, and runs them through Snakemake."""

import os
import sys


def put_own_modules_last() -> None:
    """Move campaign folders to the end of `sys.path`, so that a lab's `statistics.py` hides no module."""
    sys.path.sort(key=_is_campaign)


def _is_campaign(folder: str) -> bool:
    """pathlib is not used here, because importing it could already meet a lab's module."""
    if not folder:
        folder = "."
    return os.access(f"{folder}/raw", os.F_OK) or os.access(f"{folder}/Snakefile", os.F_OK)


put_own_modules_last()
