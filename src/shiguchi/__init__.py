"""From timber test records to envelopes, elasto-plastic models and design values."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shiguchi.api import evaluate

__all__ = ["__version__", "evaluate"]
__version__ = "0.5.0"


def __getattr__(name: str) -> object:
    """Imports late, so that `campaign.put_own_modules_last` can come first."""
    if name != "evaluate":
        raise AttributeError(f"module 'shiguchi' has no attribute {name!r}")
    from shiguchi.api import evaluate

    return evaluate
