"""The top of config.yaml. docs/config.md describes the keys for users."""

from typing import Any

from pydantic import Field

from shiguchi.config.appearance import Appearance
from shiguchi.config.series import SeriesSettings

FORMAT = 1


class Config(Appearance):
    """The whole of config.yaml."""

    format: int = FORMAT
    series: dict[str, SeriesSettings] = Field(default_factory=dict)
    photos: dict[str, str] = Field(default_factory=dict)
    """The specimen that a photo shows, by the photo's path. Needed if the file's name does not say."""
    # Each of these is checked by itself, so that a mistake in one does not stop the run.
    mixes: dict[str, Any] = Field(default_factory=dict)
    comparisons: dict[str, Any] = Field(default_factory=dict)
    plots: dict[str, Any] = Field(default_factory=dict)
