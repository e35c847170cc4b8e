"""From timber test records to envelopes, elasto-plastic models and design values."""

__version__ = "0.1.0"
