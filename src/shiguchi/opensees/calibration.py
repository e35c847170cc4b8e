"""One fit and its checks, in a process of OpenSees of its own."""

from collections.abc import Mapping

from shiguchi.opensees.dynamic_trial import converges
from shiguchi.opensees.engine import Engine
from shiguchi.opensees.fits import MaterialFit
from shiguchi.opensees.history import History
from shiguchi.opensees.materials import MATERIALS
from shiguchi.opensees.materials.parameters import Scales
from shiguchi.opensees.safety import step_change
from shiguchi.opensees.search import best_material


def calibrate(material: str, specimen: str, histories: Mapping[str, History]) -> MaterialFit:
    """Fit one material to the histories, which are by specimen, and check the result."""
    tests = list(histories.values())
    forces = {}
    step_changes = []
    with Engine() as engine:
        best = best_material(engine, MATERIALS[material], tests)
        for name, history in histories.items():
            replayed = engine.replay([best.command], [history.displacement])
            forces[name] = replayed[0]
            step_changes.append(float(step_change(engine, [best.command], history, replayed)[0]))
        # This comes last, because it may end the engine.
        converged = converges(engine, best.command, Scales.of(tests))
    return MaterialFit(
        material,
        specimen,
        histories,
        best.command,
        forces,
        step_change=max(step_changes),
        least_damping=best.least_damping,
        greatest_jump=best.greatest_jump,
        converged=converged,
    )
