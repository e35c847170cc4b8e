"""From timber test records to envelopes, elasto-plastic models and design values."""

from shiguchi.api import evaluate

__all__ = ["__version__", "evaluate"]
__version__ = "0.1.0"
