"""The wall tests beside a prediction: how far they can be compared, and their P0 and multiplier."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from shiguchi.models.case import Case, Pair
from shiguchi.models.prediction import Prediction
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.quantities import Quantity
from shiguchi.rating.design import KN_PER_M, design_values, summarise
from shiguchi.text import InputError, Text

_USUAL_LIMIT = 1 / 15
_NO_LIMIT = 1 / 5  # where the tests have none: no wall is pushed farther


def limit_of(case: Case[Parameters]) -> float:
    """Return the greatest angle to predict. It is the tests' own limit, so that both are rated alike."""
    series = case.series
    if series is None or series.form != "curves":
        return _USUAL_LIMIT
    if series.kind != "wall":
        raise InputError(
            Text(
                'The series "{name}" must hold wall tests, with load against shear angle. If its displacement'
                " is in mm, give the wall's height in over_mm. The fastener's tests go in fastener_series.",
                name=series.name,
            )
        )
    return series.limit or _NO_LIMIT


def mismatches(case: Case[Parameters]) -> list[str]:
    """Flag the ways in which the tested walls differ from the predicted one."""
    rule = case.series.rule if case.series else None
    if rule is None:
        return []
    flags = []
    if not rule.true_shear:
        flags.append("not-true-shear")
    if rule.length_m and not isclose(1e3 * rule.length_m, case.parameters.length_mm, rel_tol=0.02):
        flags.append("other-length")
    return flags


def beside_p0(case: Case[Parameters], prediction: Prediction) -> Pair:
    """Set an allowable load beside the tests' P0, or a multiplier beside theirs. Neither has α in it."""
    series, p0 = case.series, _p0(case)
    if series is None or series.rule is None or p0 is None:
        return case.pair(prediction)
    measured = p0.value
    is_multiplier = not prediction.unit
    if is_multiplier and measured:
        length_m = series.rule.length_m or case.parameters.length_mm / 1e3
        measured /= KN_PER_M * length_m
    flags = case.flags(*prediction.flags, *p0.flags, *mismatches(case))
    return Pair(case.name, prediction, measured, flags, series.name, n=p0.n)


def beside_each(case: Case[Parameters], prediction: Prediction) -> Iterator[Pair]:
    """Set a prediction beside each tested wall, with the doubts about the tests."""
    doubts = mismatches(case)
    if case.series and "open-question" in case.series.flags:
        doubts.append("open-question")
    for pair in case.compare(prediction):
        yield replace(pair, flags=case.flags(*pair.flags, *doubts)) if pair.series else pair


def _p0(case: Case[Parameters]) -> Quantity | None:
    """Find P0 of the chosen specimens. A single one has no scatter, so it counts with its least criterion."""
    series = case.series
    if series is None or series.rule is None or series.kind != "wall":
        return None
    whole = series.quantity("P0")
    if whole is None:
        return None
    is_single = len(case.specimens) == 1
    if "incomplete" in whole.flags or (case.specimens == series.rated and not is_single):
        return whole
    rule = series.rule
    if is_single and not rule.factor:
        rule = replace(rule, factor=1.0)
    criteria = []
    for name in rule.criteria:
        loads = [specimen.values.get(name) for specimen in case.specimens]
        criteria.append(summarise(name, "kN", loads, rule))
    own = design_values(criteria, rule, "kN")[0]
    return replace(own, flags=(*own.flags, *whole.flags))
