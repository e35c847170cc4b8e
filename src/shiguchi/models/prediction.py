"""What a model says about one quantity."""

from dataclasses import dataclass

from shiguchi.text import Words


@dataclass(frozen=True)
class Prediction:
    """One calculated value, in the tables' units."""

    quantity: str
    """Its name in comparisons.csv, and the name of the specimens' value that it is compared with."""
    label: Words
    value: float | None
    unit: str = ""
    flags: tuple[str, ...] = ()
    column: str = ""
    """Another name that the specimens' value may have, such as `Pmax` for a moment."""
    rounded_as: str = ""
    """The name in the table of quantities whose rounding it takes, if three figures would mislead."""
