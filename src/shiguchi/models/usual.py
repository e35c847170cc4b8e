"""The usual range of a physical value, and the unit that a value outside it is likely to be in.

No formula notices a value in kgf/cm², N or metres. So each physical key of a model has a `Usual` in its
annotation, beside its label. A value outside the range is still calculated, and its results are flagged.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log, sqrt

from shiguchi.text import Text, Words, joined

_KGF = 9.80665  # N
_LBF = 4.44822  # N

OTHER_UNITS: Mapping[str, Mapping[str, float]] = {
    "mm": {"m": 1e3, "cm": 10, "µm": 1e-3},
    "mm²": {"m²": 1e6, "cm²": 100},
    "mm³": {"m³": 1e9, "cm³": 1e3},
    "MPa": {"kgf/cm²": _KGF / 100, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "psi": _LBF / 25.4**2},
    "kN": {"N": 1e-3, "kgf": _KGF / 1e3, "tf": _KGF},
    "kN/m": {"N/m": 1e-3, "kgf/m": _KGF / 1e3, "kN/mm": 1e3},
    "kN/mm": {"N/mm": 1e-3, "kgf/mm": _KGF / 1e3},
    "N/mm": {"kN/mm": 1e3, "kgf/cm": _KGF / 10},
    "N·mm": {"N·m": 1e3, "kN·m": 1e6, "kgf·cm": 10 * _KGF},
    "N/mm³": {"kgf/cm³": _KGF / 1e3, "kN/mm³": 1e3},
    "N/mm^1.5": {"kgf/cm^1.5": _KGF / 10**1.5},
    "kg/m³": {"g/cm³": 1e3},
}
"""For each unit of a key: the units that it is mistaken for, and the size of each in the key's unit."""

CALCULABLE = (1e-15, 1e15)
"""Outside this range, a formula may overflow. Inside it, a huge stiffness can still stand for "rigid"."""


@dataclass(frozen=True)
class Usual:
    """The values that real specimens have, in the key's own unit. For a list, it applies to each number."""

    low: float
    high: float

    def holds(self, value: float) -> bool:
        """Zero has no unit to mistake. Where a key allows it, it means "none"."""
        return value == 0 or self.low <= value <= self.high

    def likely_unit(self, value: float, sizes: Mapping[str, float]) -> str | None:
        """Find the unit that brings a value nearest to the middle of the range. None if none fits."""
        fitting = [unit for unit, size in sizes.items() if self.low <= value * size <= self.high]
        if not fitting:
            return None
        middle = sqrt(self.low * self.high)
        return min(fitting, key=lambda unit: abs(log(value * sizes[unit] / middle)))

    def span(self, unit: str) -> str:
        """Write the range as `5–50 mm`."""
        return f"{self.low:,.10g}–{self.high:,.10g} {unit}".strip()

    def hint(self, unit: str) -> Text:
        """Give the range as a sentence for a form."""
        return Text("Usually {span}.", span=self.span(unit))

    def doubt(self, value: float, unit: str, sizes: Mapping[str, float] | None = None) -> Text | None:
        """Say what is unusual about a value, and name its likely unit. None for a usual value.

        `sizes` are the units to choose from, in place of those in `OTHER_UNITS`.
        """
        if self.holds(value):
            return None
        amount = f"{value:.6g} {unit}".strip()
        sentences: list[Words] = [
            Text("{amount} is outside the usual {span}.", amount=amount, span=self.span(unit))
        ]
        sizes = sizes or OTHER_UNITS.get(unit, {})
        likely = self.likely_unit(value, sizes)
        if likely is not None:
            converted = f"{float(f'{value * sizes[likely]:.4g}'):g} {unit}"
            sentences.append(
                Text("If the number is in {other}, it means {converted}.", other=likely, converted=converted)
            )
        return joined(sentences, " ")
