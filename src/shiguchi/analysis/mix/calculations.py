"""Sums the parts of one mix by each method, and compares the sums with the tests. See docs/mixes.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from shiguchi.analysis.mix.matching import CATALOGUE, MEAN, Matching, match_specimens
from shiguchi.analysis.mix.parts import parts_of, short_specimens
from shiguchi.analysis.mix.study import mix_study
from shiguchi.analysis.series.sides import fit_of
from shiguchi.config.mixes import MixSettings
from shiguchi.curves import mixing
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.mixing import Part
from shiguchi.quantities import Kind, Quantity
from shiguchi.rating.design import Rule, unique
from shiguchi.rating.limits import mean_and_cv
from shiguchi.results.mixes import Calculation, MixResult
from shiguchi.results.questions import Finding
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import InputError, Text

_CARRIED = ("incomplete", "doubtful-data", "overridden", "excluded", "other-yield", "assumed-input")
"""A mix has each of these flags if one of its series has."""


def mix(name: str, settings: MixSettings, series: Mapping[str, Series]) -> Study:
    """Calculate a mix from its series, which are given by name. Raise InputError if they do not fit."""
    kind = _common_kind(settings, series)
    limits = [one.limit for one in series.values() if one.limit and one.form == "curves"]
    limit = min(limits, default=None)
    matching = match_specimens(settings, series, limit)
    questions: tuple[Finding, ...] = ()
    if MEAN in matching.parts or settings.sweep:  # only these use mean curves
        questions = tuple(short_specimens(name, settings, series, limit))
    flags = _flags(matching, series, questions)
    calculations = tuple(_calculations(settings, matching, limit))
    result = MixResult(
        name=name,
        kind=kind,
        limit=limit,
        labels=tuple(part.label for part in settings.parts),
        calculations=calculations,
        ratios=tuple(_ratios(calculations)),
        flags=flags,
        notes=(*matching.notes, *_notes(settings, series, flags)),
        synthetic=any(one.synthetic for one in series.values()),
        questions=questions,
        rule=_common_rule(series),
    )
    if settings.sweep:
        result = _with_sweep(result, settings, series)
    return mix_study(result)


def _common_kind(settings: MixSettings, series: Mapping[str, Series]) -> Kind:
    """Return the kind of test of all the series, and check that they have the curves that are needed."""
    kinds: dict[str, Kind] = {part.label: "joint" for part in settings.parts if part.catalogue}
    fits_a_slip = any(part.slip_mm == "fit" for part in settings.parts)
    for name, one in series.items():
        needs_curves = name != settings.tested or fits_a_slip
        lacks_curves = needs_curves and not all(specimen.envelope for specimen in one.rated)
        if one.kind is None or not one.rated or lacks_curves:
            raise InputError(
                Text(
                    "{name} needs an envelope for each specimen, but some are missing. Fix that series"
                    " first.",
                    name=name,
                )
            )
        kinds[name] = one.kind
    kind, *others = set(kinds.values())
    if others:
        listed = ", ".join(f"{name}: {kind}" for name, kind in kinds.items())
        raise InputError(Text("Its series are of different kinds ({kinds}). Use one kind.", kinds=listed))
    if kind != "joint" and any(part.slip_mm for part in settings.parts):
        raise InputError(
            Text("slip_mm is for joints measured in mm, and these series are in rad. Remove it.")
        )
    return kind


def _common_rule(series: Mapping[str, Series]) -> Rule | None:
    """Return a rule that names the axis. There is none if true and apparent shear angles are mixed."""
    rules = [one.rule for one in series.values() if one.rule]
    return rules[-1] if len({rule.true_shear for rule in rules}) == 1 else None


def _flags(matching: Matching, series: Mapping[str, Series], questions: Sequence[Finding]) -> tuple[str, ...]:
    flags = list(matching.flags)
    series_flags: set[str] = set()
    all_questions = list(questions)
    for one in series.values():
        series_flags.update(one.flags)
        all_questions += one.questions
    flags += [flag for flag in _CARRIED if flag in series_flags]
    flags += [question.flag for question in questions]
    if any(question.is_open for question in all_questions):
        flags.append("open-question")
    return unique(flags)


def _notes(settings: MixSettings, series: Mapping[str, Series], flags: Sequence[str]) -> Iterator[Text]:
    for name in unique(part.series for part in settings.parts if part.series):
        if series[name].fasteners > 1:
            yield Text(
                "Each specimen of {name} has {count} fasteners, so its loads are divided by {count}.",
                name=name,
                count=series[name].fasteners,
            )
    if "other-yield" in flags:
        yield Text(
            "Sums and mean curves are fitted by the 10/40/90 % method, even where a specimen's Py was set"
            " by hand or found in another way."
        )


def _calculations(settings: MixSettings, matching: Matching, limit: float | None) -> Iterator[Calculation]:
    """Yield a calculation for each test, and one for each set of parts that has no test."""
    for label, parts in matching.parts.items():
        tests = [test for test, matched in matching.tests if matched == label]
        if not tests:
            yield _without_a_test(label, parts, settings, limit)
        for test in tests:
            # Unmatched tests keep their own names. Each is compared with the same parts.
            name = test.name if label in (MEAN, CATALOGUE) else label
            yield _with_a_test(name, parts, test, settings, limit)


def _without_a_test(name: str, parts: list[Part], settings: MixSettings, limit: float | None) -> Calculation:
    fits = _methods(parts, settings, limit, is_fitted=False)
    if any(part.slip_mm == "fit" for part in settings.parts):
        fits = {method: _flagged(fit, "slip-ignored") for method, fit in fits.items()}
    return Calculation(name, tuple(parts), fits, None, None)


def _with_a_test(
    name: str, parts: list[Part], test: Specimen, settings: MixSettings, limit: float | None
) -> Calculation:
    to_fit = [index for index, part in enumerate(settings.parts) if part.slip_mm == "fit"]
    if to_fit and test.envelope:
        parts = mixing.with_best_slips(parts, to_fit, test.envelope.up_to(limit))
    fits = _methods(parts, settings, limit, is_fitted=bool(to_fit))
    return Calculation(name, tuple(parts), fits, fit_of(test), test.envelope)


def _methods(
    parts: Sequence[Part], settings: MixSettings, limit: float | None, *, is_fitted: bool
) -> dict[str, Fit]:
    """Sum the parts by each method. The sum of the curves comes first."""
    name, flags = "A", []
    if any(part.catalogue for part in settings.parts):
        name, flags = "two-slope", ["own-method"]
    summed = _flagged(mixing.method_a(parts, limit), *flags)
    fits = {name: _flagged(summed, "fitted") if is_fitted else summed}
    if is_fitted or any(part.slip for part in parts):
        without_slip = [replace(part, slip=0.0) for part in parts]
        fits[f"{name}-no-slip"] = _flagged(mixing.method_a(without_slip, limit), *flags)
    fits["B"] = mixing.method_b(parts)
    fits["sum-Py"] = mixing.plain_sum(parts)
    return fits


def _flagged(fit: Fit, *flags: str) -> Fit:
    return replace(fit, flags=(*fit.flags, *flags))


def _ratios(calculations: Sequence[Calculation]) -> Iterator[tuple[str, Quantity]]:
    """Yield the statistics of test / calculation for each method, as in the paper's Table 1."""
    tested = [calculation for calculation in calculations if calculation.test]
    for method in unique(method for calculation in tested for method in calculation.fits):
        is_fitted = any("fitted" in each.fits[method].flags for each in tested if method in each.fits)
        compared = ("Py",) if method == "sum-Py" else ("Py", "dy")
        for name in compared:
            every = [calculation.ratio(method, name) for calculation in tested]
            ratios = [ratio for ratio in every if ratio]
            flags = []
            if len(ratios) < len(tested):
                flags.append("missing-values")
            if is_fitted:
                flags.append("fitted")
            yield method, Quantity(name, "", len(ratios), *mean_and_cv(ratios), flags=tuple(flags))


def _with_sweep(result: MixResult, settings: MixSettings, series: Mapping[str, Series]) -> MixResult:
    """Add the sweep. It uses the parts' mean curves, and the mean of any fitted slip."""
    assert settings.sweep
    tested = [calculation for calculation in result.calculations if calculation.test]
    with_slips = tested if tested else result.calculations
    parts = []
    for index, part in enumerate(parts_of(settings, series, result.limit)):
        slip = fmean(calculation.parts[index].slip for calculation in with_slips)
        parts.append(replace(part, slip=slip))
    varied = result.labels.index(settings.sweep.series)
    steps = mixing.sweep(parts, varied, range(settings.sweep.first, settings.sweep.last + 1), result.limit)
    return replace(result, swept=settings.sweep.series, sweep=tuple(steps))
