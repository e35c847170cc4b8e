"""The search for a material's parameters: bounded least squares from several starts.

Its effort is counted in replays and never in seconds, and its random numbers are seeded. So the same
records give the same command.

A parameter is searched as its *share*: a number from 0 to 1 along its range.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from shiguchi.curves.polyline import Array
from shiguchi.opensees import safety
from shiguchi.opensees.engine import Command, Engine
from shiguchi.opensees.history import History
from shiguchi.opensees.materials.parameters import Material, Scales
from shiguchi.opensees.misfit import Misfit, beyond
from shiguchi.text import InputError, Text

Residuals = Callable[[Array], Array]
"""From rows of shares to rows of residuals."""

_THIN = 4  # most of the search replays every fourth point
_FIRM, _GENTLE = 3.0, 0.15  # how hard the search holds to the energy and the peaks
_STAY = 0.004  # keeps a parameter where it is if the record says nothing about it
_KICK = 0.05  # of each range
_STEP_AIM = 0.7 * safety.STEP_LIMIT
_LOAD_AIM = safety.OVERLOAD_LIMIT - 0.009
_EXPLORED, _POLISHED, _BUDGET = 1200, 1700, 2100
"""The replays of the whole record after which each stage ends."""
_REPAIR = 500  # further replays, for a best fit that creates energy
_WORST_CYCLES = 6  # those that a repair replays: all of them would take too long
_MOST_CHECKED = 6  # fits that are checked for energy and jumps
_MOST_WORSE = 1.5  # times the cost of the best fit: a safe fit that is poorer than this is of no use


@dataclass(frozen=True, eq=False)
class _Trial:
    cost: float
    shares: Array


@dataclass(frozen=True)
class Checked:
    """A command, and how it behaves in cycles that the test did not have."""

    command: Command
    least_damping: float
    greatest_jump: float

    @property
    def creates_energy(self) -> bool:
        return not self.least_damping >= safety.DAMPING_LIMIT  # NaN fails too

    @property
    def is_safe(self) -> bool:
        return not self.creates_energy and self.greatest_jump <= safety.JUMP_LIMIT


def best_material(engine: Engine, material: Material, histories: Sequence[History]) -> Checked:
    """Find the one command that fits all the histories best, of those that pass the checks.

    If every command creates energy or jumps, the best one is returned all the same.
    """
    search = _Search(engine, material, histories)
    # One curve cannot meet several different peaks, and would spoil its loops by trying.
    firmness = _GENTLE if material.symmetric or len(histories) > 1 else _FIRM
    rough = _explore(search, firmness, material.symmetric)

    whole = search.residuals(1, firmness)
    polished = [search.descend(whole, trial.shares, _POLISHED, 12, 0.004) for trial in rough[:3]]

    steady = search.with_steadiness(whole)
    trials = _best_first([_scored(steady, trial.shares) for trial in (*polished, *rough[:6])])
    if search.unsteadiness(trials[0].shares[None]).any():
        trials.append(search.descend(steady, trials[0].shares, _BUDGET, 10, 0.02))
    return _safest(search, _best_first(trials), whole, steady)


def _explore(search: "_Search", firmness: float, symmetric: bool) -> list[_Trial]:
    """Descend from each guess on thinned histories, and then from random places near the best result."""
    loose = search.residuals(_THIN, 0)
    firm = search.residuals(_THIN, firmness / 3)
    first = _best_first([search.descend(loose, shares, _EXPLORED, 10, 0.02) for shares in search.starts()])
    trials = [search.descend(firm, trial.shares, _EXPLORED, 20, 0.01) for trial in first[:3]]
    random = np.random.default_rng(0)
    budget = _EXPLORED / 2 if symmetric else _EXPLORED  # a symmetric material has few parameters
    while search.spent < budget:
        shares = _best_first(trials)[0].shares
        kicked = search.descend(loose, shares + random.normal(0, _KICK, len(shares)), _EXPLORED, 6, 0.02)
        trials.append(search.descend(firm, kicked.shares, _EXPLORED, 12, 0.01))
    return _best_first(trials)


def _safest(search: "_Search", trials: Sequence[_Trial], whole: Residuals, steady: Residuals) -> Checked:
    """Check the trials, best first, until one passes. The best is repaired if it creates energy."""
    waiting = [trial for trial in trials if search.is_bounded(trial.shares)]
    if not waiting:
        raise InputError(Text("No fit was found that stays under 1.05 of the peak beyond the tested range."))
    best_trial = waiting.pop(0)
    best = search.checked(best_trial.shares)
    if best.is_safe:
        return best
    if best.creates_energy:
        repaired = search.without_created_energy(whole, best_trial.shares)
        if search.is_bounded(repaired):
            waiting.append(_scored(steady, repaired))
    for trial in _best_first(waiting)[:_MOST_CHECKED]:
        if trial.cost > _MOST_WORSE * best_trial.cost:
            break
        other = search.checked(trial.shares)
        if other.is_safe:
            return other
    return best


def _best_first(trials: Sequence[_Trial]) -> list[_Trial]:
    return sorted(trials, key=lambda trial: trial.cost)


def _scored(residuals: Residuals, shares: Array) -> _Trial:
    return _Trial(float(np.linalg.norm(residuals(shares[None]))), shares)


class _Search:
    """One material and its histories. It turns shares into commands, residuals and checks."""

    def __init__(self, engine: Engine, material: Material, histories: Sequence[History]) -> None:
        self._engine = engine
        self._material = material
        self._histories = histories
        self._scales = Scales.of(histories)
        self._ranges = material.ranges(self._scales)
        self._steps_before = engine.steps

    @property
    def spent(self) -> float:
        """The effort so far, in replays of all the histories."""
        points = sum(len(history.load) for history in self._histories)
        return (self._engine.steps - self._steps_before) / points

    def starts(self) -> list[Array]:
        """Return the material's guesses, as shares."""
        starts = []
        for guess in self._material.starts(self._scales):
            starts.append(np.array([limits.share(guess[name]) for name, limits in self._ranges.items()]))
        return starts

    def command(self, shares: Array) -> Command:
        pairs = zip(self._ranges.items(), shares.tolist(), strict=True)
        values = {name: limits.value(share) for (name, limits), share in pairs}
        return self._material.command(values, self._scales)

    def descend(self, residuals: Residuals, shares: Array, until: float, rounds: int, step: float) -> _Trial:
        """Descend from `shares`, but stop once `until` replays have been spent."""
        return _descend(residuals, shares, rounds, step, lambda: self.spent >= until)

    def _forces(self, commands: list[Command], history: History) -> Array:
        """Replay a history. Bad parameters may give NaN or huge forces, and both become a large error."""
        wild = 10 * self._scales.peak
        forces = self._engine.replay(commands, [history.displacement])
        return np.fmax(np.fmin(forces, wild), -wild)

    def residuals(self, every: int, firmness: float) -> Residuals:
        """Make the residuals of the fit, on one in `every` points of each history."""
        strong = self._material.peak_above
        misfits = [Misfit(history.thinned(every), firmness, strong) for history in self._histories]

        def of_rows(rows: Array) -> Array:
            commands = [self.command(shares) for shares in rows]
            each = [misfit(self._forces(commands, misfit.history)) for misfit in misfits]
            return np.asarray(np.hstack(each) / np.sqrt(len(each)))

        return of_rows

    def with_steadiness(self, residuals: Residuals) -> Residuals:
        """Add the two residuals of `unsteadiness`."""
        return lambda rows: np.column_stack([residuals(rows), self.unsteadiness(rows)])

    def unsteadiness(self, rows: Array) -> Array:
        """Return two residuals, which are zero unless the forces depend on the step, or grow too large."""
        commands = [self.command(shares) for shares in rows]
        changes = []
        for history in self._histories:
            changes.append(
                safety.step_change(self._engine, commands, history, self._forces(commands, history))
            )
        overloads = [self._overload(command) for command in commands]
        step = beyond(np.fmin(np.max(changes, axis=0), 1.0), _STEP_AIM)
        load = beyond(np.fmin(overloads, 10.0), _LOAD_AIM)
        return np.column_stack([5 * _FIRM * step, _FIRM * load])

    def _overload(self, command: Command) -> float:
        symmetric = self._material.symmetric
        each = [safety.overload(self._engine, command, self._scales, h, symmetric) for h in self._histories]
        return float(np.max(each))

    def is_bounded(self, shares: Array) -> bool:
        """Tell whether the force stays near the measured peak beyond the tested range."""
        return self._overload(self.command(shares)) <= safety.OVERLOAD_LIMIT

    def checked(self, shares: Array) -> Checked:
        command = self.command(shares)
        damping = safety.least_damping(self._engine, command, self._scales)
        return Checked(command, damping, safety.greatest_jump(self._engine, command, self._scales))

    def without_created_energy(self, residuals: Residuals, shares: Array) -> Array:
        """Descend with further residuals: the negative damping of the worst closed cycles."""
        cycles = safety.closed_cycles(self._scales.reach)
        watched: set[int] = set()
        until = self.spent + _REPAIR

        def with_damping(rows: Array) -> Array:
            commands = [self.command(row) for row in rows]
            dampings = safety.dampings(self._engine, commands, [cycles[i] for i in sorted(watched)])
            created = np.nan_to_num(dampings, nan=-1.0).clip(-1, 0)
            return np.column_stack([residuals(rows), 10 * _FIRM * created])

        while self.spent < until:
            dampings = safety.dampings(self._engine, [self.command(shares)], cycles)[0]
            worst = [i for i in dampings.argsort()[:_WORST_CYCLES] if dampings[i] < safety.DAMPING_LIMIT]
            if watched.issuperset(worst):  # it is repaired, or no further descent would help
                break
            watched.update(worst)
            shares = self.descend(with_damping, shares, until, 8, 0.02).shares
        return shares


def _descend(
    residuals: Residuals, start: Array, rounds: int, step: float, done: Callable[[], bool]
) -> _Trial:
    """Run bounded least squares from one start, for at most `rounds` evaluations.

    The differences are coarse (`step`), because the forces of a material are not smooth in its parameters.
    """
    start = start.clip(0.002, 0.998)
    origin = start - 0.03  # SciPy's first trust region is as large as the first point
    last = np.empty(0)

    def at(x: Array) -> Array:
        nonlocal last
        last = residuals((x + origin)[None])[0]
        return np.append(last, _STAY * (x + origin - start))

    def slopes(x: Array) -> Array:
        if done():  # with no slope, SciPy stops
            return np.zeros((len(last) + len(x), len(x)))
        steps = np.where(x + origin + step < 1, step, -step)
        changes = (residuals(x + origin + np.diag(steps)) - last) / steps[:, None]
        return np.vstack([changes.T, _STAY * np.eye(len(x))])

    bounds = (-origin, 1 - origin)
    found = least_squares(at, start - origin, slopes, bounds, ftol=1e-3, xtol=1e-4, max_nfev=rounds)
    return _Trial(float(np.sqrt(2 * found.cost)), found.x + origin)
