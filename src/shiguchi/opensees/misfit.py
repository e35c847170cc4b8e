"""What the search makes small: the error of the forces, with terms for the energy, peaks and stiffness."""

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.opensees.history import History

# Weights, beside 1 for the force. By force alone, a fit misses the peaks by 10 to 20 %.
_CUMULATIVE, _TOTAL, _PEAK, _STIFFNESS = 0.2, 0.1, 0.1, 0.05
_ENERGY_SLACK, _PEAK_SLACK = 0.015, 0.03
"""An error beyond these costs `firmness` times as much as one of the force."""
_EARLY = 0.4  # of the peak: where the secant stiffness is compared
_EVERY = 10  # of the points: the cumulative energy is smooth


class Misfit:
    """Turns a material's forces along one history into residuals.

    A model's peak counts only where the test carried the share `strong` of its own peak.
    """

    def __init__(self, history: History, firmness: float, strong: float) -> None:
        self.history = history
        self._firmness = firmness
        self._energy = history.energy(history.load)
        steps = np.abs(np.diff(history.displacement))
        lengths = np.append(steps, 0) + np.append(0, steps)  # of the path beside each point
        self._weights = np.sqrt(lengths / lengths.sum()) / max(history.peaks)
        self._peaks = np.array([history.peak(sign) for sign in history.signs])
        self._strong_rows = {}
        self._early_rows = []
        for sign in history.signs:
            load = sign * history.load
            self._strong_rows[sign] = np.flatnonzero(load >= strong * load.max())
            envelope = history.envelope(sign)
            self._early_rows.append(envelope[np.argmax(load[envelope] >= _EARLY * history.peak(sign))])

    def __call__(self, forces: Array) -> Array:
        """Return a row of residuals for each row of forces."""
        history = self.history
        most_energy = np.abs(self._energy).max()
        energy = history.energy(forces) - self._energy
        total = energy[:, -1:] / max(self._energy[-1], 0.05 * most_energy)
        greatest = [(sign * forces[:, rows]).max(axis=1) for sign, rows in self._strong_rows.items()]
        peaks = np.column_stack(greatest) / self._peaks - 1
        early = forces[:, self._early_rows] - history.load[self._early_rows]
        return np.hstack(
            [
                (forces - history.load) * self._weights,
                _CUMULATIVE * energy[:, ::_EVERY] / most_energy / np.sqrt(energy.shape[1] / _EVERY),
                _TOTAL * total + self._firmness * beyond(total, _ENERGY_SLACK),
                _PEAK * peaks + self._firmness * beyond(peaks, _PEAK_SLACK),
                _STIFFNESS * early / (_EARLY * self._peaks),
            ]
        )


def beyond(errors: Array, slack: float) -> Array:
    """Return the part of each error that lies outside ±slack."""
    return np.asarray(errors - errors.clip(-slack, slack))
