"""The calculations of one mix."""

from collections.abc import Mapping
from dataclasses import dataclass

from shiguchi.curves.bilinear import Fit
from shiguchi.curves.mixing import Part, SweepStep
from shiguchi.curves.polyline import Curve
from shiguchi.quantities import Kind, Quantity
from shiguchi.rating.design import Rule
from shiguchi.results.questions import Finding
from shiguchi.text import Text


@dataclass(frozen=True)
class Calculation:
    """One set of a mix's parts: its fit by each method, and the test of the whole joint."""

    name: str
    parts: tuple[Part, ...]
    fits: Mapping[str, Fit]
    test: Fit | None
    test_curve: Curve | None

    def ratio(self, method: str, quantity: str) -> float | None:
        """Return test / calculation for one quantity, or None if either has no value."""
        tested = getattr(self.test, quantity, None)
        calculated = getattr(self.fits.get(method), quantity, None)
        return tested / calculated if tested and calculated else None


@dataclass(frozen=True)
class MixResult:
    """All the calculations of one mix, before they are laid out as a `Study`."""

    name: str
    kind: Kind
    limit: float | None
    labels: tuple[str, ...]
    calculations: tuple[Calculation, ...]
    ratios: tuple[tuple[str, Quantity], ...]
    """Each method, with the statistics of test / calculation for one quantity."""
    flags: tuple[str, ...]
    notes: tuple[Text, ...]
    synthetic: bool
    questions: tuple[Finding, ...] = ()
    rule: Rule | None = None
    """The rule of one of its series, if they all measure the same shear angle."""
    swept: str = ""
    sweep: tuple[SweepStep, ...] = ()
