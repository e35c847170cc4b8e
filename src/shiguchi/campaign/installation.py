"""Where the installed shiguchi has its files. This module is quick to import."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
"""The wheel's copy of the workflow and the example, or else the checkout."""
WORKFLOW = BUNDLE / "workflow"
SCRIPTS = WORKFLOW / "scripts"


@contextmanager
def importing() -> Iterator[None]:
    """Import without collecting garbage. Modules are never freed, and searching them is a fifth of a run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
