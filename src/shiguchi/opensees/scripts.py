"""The materials of a series as a Python file and a Tcl file. Both are in English, as OpenSees is."""

from collections.abc import Callable, Iterator, Sequence

from shiguchi import __version__
from shiguchi.opensees.engine import Command
from shiguchi.opensees.fits import MaterialFit
from shiguchi.results.series import Series

_WARNINGS = {
    "no-material": "The fit failed. See results/tables/problems.csv.",
    "loops-missed": "The RMS error is over 12 %.",
    "peak-missed": "A peak is missed by over 10 %.",
    "step-dependent": "The forces change by over 1 % RMS with four times finer steps.",
    "creates-energy": "Some closed cycles create energy. Do not use it in a dynamic analysis.",
    "force-jumps": "The force jumps in slowly growing cycles.",
    "analysis-stopped": "A trial analysis, in series with an elastic member, did not converge.",
    "side-assumed": "Side {side} was not tested. It is assumed to be like the tested side.",
}
# OpenSees has no such command until there is a model. A model of the user's own is left as it is.
_TCL_START = 'if {[info commands uniaxialMaterial] eq ""} {model BasicBuilder -ndm 1 -ndf 1}'
_PYTHON_START = "import openseespy.opensees as ops"


def tcl_line(command: Command, tag: int = 1) -> str:
    """Write the Tcl command that defines one material."""
    return " ".join(["uniaxialMaterial", *_words(command, tag, str)])


def _python_line(command: Command, tag: int) -> str:
    return f"ops.uniaxialMaterial({', '.join(_words(command, tag, _quoted))})"


def tcl_script(
    series: Series, fits: Sequence[MaterialFit], version: str, height_mm: float | None = None
) -> str:
    """Write the Tcl file. `version` is that of OpenSees, and `height_mm` what a drift was divided by."""
    return _script(_head(series, version, height_mm), _TCL_START, tcl_line, series, fits)


def python_script(
    series: Series, fits: Sequence[MaterialFit], version: str, height_mm: float | None = None
) -> str:
    """Write the Python file, with the same comments and materials as `tcl_script`."""
    return _script(_head(series, version, height_mm), _PYTHON_START, _python_line, series, fits)


def _words(command: Command, tag: int, word: Callable[[str], str]) -> list[str]:
    """Write each argument. `repr` gives the digits that were replayed, and no more."""
    name, *rest = [word(each) if isinstance(each, str) else repr(each) for each in command]
    return [name, str(tag), *rest]


def _script(
    head: Sequence[str],
    start: str,
    line: Callable[[Command, int], str],
    series: Series,
    fits: Sequence[MaterialFit],
) -> str:
    lines = [f"# {comment}" for comment in head]
    lines += ["", start]
    for tag, fit in enumerate(fits, 1):
        lines.append("")
        lines += [f"# {comment}" for comment in _comments(fit, series.displacement_unit)]
        if fit.command:
            lines.append(line(fit.command, tag))
    return "\n".join(lines) + "\n"


def _head(series: Series, version: str, height_mm: float | None) -> list[str]:
    """Write the comments at the top of a file."""
    load = series.load_unit.replace("·", "*")
    # No name stands in the first two lines, where Python would read "coding:" as an encoding.
    head = [
        f"OpenSees materials, calibrated by shiguchi {__version__} with OpenSees {version}.",
        f"Units: force in {load}, deformation in {series.displacement_unit}.",
        f"Series {_quoted(series.name)}.",
    ]
    if series.synthetic:
        head.append("SYNTHETIC DATA: these materials are not from real tests.")
    if series.problems or any(question.is_open for question in series.questions):
        head.append("DRAFT: the series has open questions or problems. See the report.")
    head += _about_a_wall(series, height_mm) if series.kind == "wall" else _about_a_joint(series)
    return [
        *head,
        "shiguchi's manual has examples of a wall and a joint in a model: docs/opensees.md.",
        "Beyond the tested range, a material is a guess.",
        "Errors: rms is over the greatest load; energy and peak are positive where the model gives more.",
    ]


def _about_a_wall(series: Series, height_mm: float | None) -> Iterator[str]:
    """Say what a wall's material stands for, and how to use its angle."""
    rule = series.rule
    what = "floor" if series.floor else "wall"
    if rule and rule.length_m:
        yield f"Each material is one whole {what}, {rule.length_m:g} m long. Its force is not per metre."
    else:
        yield f"Each material is one whole {what}, whose length was not given. Its force is not per metre."
    if rule and rule.fasteners:
        yield f"The specimen has {rule.fasteners} fastener(s). The force is that of all of them."
    if height_mm:
        yield f"Its deformation is the shear ANGLE: the drift over a height of {height_mm:g} mm."
    else:
        yield "Its deformation is the shear ANGLE: the drift over the height, which was not given."
    if rule and rule.true_shear:
        yield "The angle is true shear, without rocking. Model the hold-downs separately."
    else:
        yield "The angle is taken as apparent shear. It includes the rocking of the tested specimen."
    yield "A spring (zeroLength) would read a drift in mm as an angle, and give a wrong force."
    yield "Use a truss element of area 1, whose length is the height."


def _about_a_joint(series: Series) -> Iterator[str]:
    """Say what a joint's material stands for."""
    if series.rule and series.rule.fasteners:
        count = series.rule.fasteners
        yield f"Each material is one whole specimen, with {count} fastener(s). The force is not per fastener."
    else:
        yield "Each material is one whole specimen. Its number of fasteners was not given."
    if series.kind == "moment":
        yield "Use it in a zeroLength element, on a rotation, in a model whose moments are in kN*m."
    else:
        yield "Use it in a zeroLength element, in a model in kN and mm."


def _comments(fit: MaterialFit, unit: str) -> Iterator[str]:
    """Write the comments above one material: its specimens, range, errors and flags."""
    names = ", ".join(_quoted(name) for name in fit.histories)
    subject = "specimen" if fit.specimen else "the whole series:"
    yield f"{fit.material}, fitted to {subject} {names}."
    errors = fit.errors
    if errors:
        low, high = fit.tested_range
        yield f"Tested range: {low:.4g} to {high:.4g} {unit}."
        label = "Errors" if fit.specimen else "Worst errors of a specimen"
        yield (
            f"{label}: rms {100 * errors.rms:.1f} %,"
            f" energy {100 * errors.energy:+.1f} %, peak {100 * errors.peak:+.1f} %."
        )
    for flag in fit.flags:
        yield f"Warning ({flag}): {_WARNINGS[flag].format(side=fit.untested_side)}"


def _quoted(text: str) -> str:
    """Quote a name so that it cannot end a comment, or go on to the next line.

    Braces are escaped too, because Tcl counts them even in a comment.
    """
    safe = (c if c.isprintable() and c not in '\\{}"' else f"\\u{ord(c):04x}" for c in text)
    return f'"{"".join(safe)}"'
