"""The chapter on the method: only the steps and formulas that this campaign used."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from shiguchi import __version__
from shiguchi.quantities import CHARACTERISTIC_VALUES
from shiguchi.reporting.decision_kinds import ACCEPTANCE, DECISION_KINDS
from shiguchi.reporting.page.document import Block, Heading, Paragraph
from shiguchi.reporting.page.grids import Entry, Formatter, Grid, Span
from shiguchi.reporting.page.series_grids import has_higher_peak
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import kind_name, meaning, symbol
from shiguchi.results.series import Series
from shiguchi.text import Text, Words

_ENVELOPE = Text(
    "The envelope is the first loading curve, continued through each new amplitude. Repeat cycles and the"
    " load lost while the jack was held are left out. If a later cycle carries the load again, the dip"
    " before it is not a failure. Within one stroke, a fall in load is kept. If a repeat cycle shows a"
    " rupture, the envelope falls at the last tip. Gauge noise is smoothed, but the greatest load stays as"
    " logged."
)
_STEPS = (
    Text("The envelope is cut at its limit. Pmax is its greatest load."),
    Text(
        "Line I joins its points at 0.1 and 0.4 Pmax, and line II those at 0.4 and 0.9 Pmax."
        " Line III is parallel to line II and touches the envelope."
    ),
    Text("Py is the load where lines I and III cross, δy is where the envelope reaches Py, and K = Py/δy."),
    Text(
        "δu is where the load has fallen to 0.8 Pmax, or else the envelope's end."
        " S is the area under the envelope up to δu."
    ),
    Text("Pu = K (δu − √(δu² − 2S/K)), δv = Pu/K, μ = δu/δv, Ds = 1/√(2μ − 1)"),
)
_SIDES = {
    "-": Text(
        "(+) and (−) are the two directions of loading."
        " Each has its own envelope, and its values are given without their sign."
    ),
    "weaker": Text(
        "Where the weaker side is rated, each criterion is taken from the side on which it is lower. If a"
        " side reached neither failure nor the limit, only its loads at fixed displacements are used."
    ),
    "mean": Text(
        "Where the mean of both sides is rated, the model is fitted to the mean of their envelopes."
    ),
}
_DESIGN_VALUES = {
    "P0": Text(
        "A lower limit is the mean times the variability factor 1 − k·CV, with k from the noncentral t"
        " distribution. P0 is the smallest lower limit among the criteria in each series' rating table."
    ),
    "Pa": Text("The allowable strength Pa is α·P0."),
    "P0_per_fastener": Text("A value for one fastener is divided by the number of fasteners in a specimen."),
    "N_value": Text("The N value of a tension joint is α·P0 / 5.3 kN."),
    "multiplier": Text(
        "The multiplier of a wall or floor is α·P0 / (1.96 kN/m × length), and is quoted rounded down to 0.1."
    ),
    "multiplier_capped": Text("The capped multiplier is the lesser of that and the series' cap."),
    "multiplier_before_2000": Text(
        "By the rule before 2000, a wall's multiplier is 3/4 of the least mean of P(1/120), 2/3 Pmax and"
        " P(δPmax/2), per metre, divided by 130 kgf/m."
    ),
}
_ANGLES = Text(
    "The apparent shear angle includes the rocking of the whole wall. The true shear angle does not."
)
_GAMMA = Text("For a wall or floor, the shear angle γ takes the place of δ.")
_NO_CLAIM = Text(
    "This is the procedure of Japanese practice."
    " This report does not claim that it, or any method below, conforms to a standard."
)
_YIELDS = Text(
    "The other definitions of yield: EEEP is the corner of an elasto-plastic model of equal area, with the"
    " secant stiffness at 0.4 Pmax. 1/6 slope is where line I crosses the tangent of one sixth its slope."
    " Pmax/2 is where the envelope reaches half of Pmax."
)
_OFFSET = Text("5 % offset is where line I, moved by 5 % of the fastener's diameter, cuts the envelope.")
_CYCLES = Text(
    "A cycle's stiffness is the secant from tip to tip. Its equivalent viscous damping is its loop's area"
    " divided by 2π times the strain energy at the tips. The strength lost is measured against the first"
    " cycle of the same amplitude, on the side that lost more. After larger cycles, it includes the damage"
    " that they did."
)
_MIXES = Text(
    "Mixed fasteners follow Toda and Tomitaka. Method A adds the parts' envelopes, each times its count and"
    " moved by its slip, and fits the sum. Method B adds the parts' elasto-plastic models by their energies,"
    " and ignores slip. The plain sum of Py is shown as a warning. It is not a design value, because"
    " fasteners yield at different displacements."
)
_OTHER_SYMBOLS: tuple[tuple[Words, Text], ...] = (
    ("P(x)", Text("Load at the displacement or angle x")),
    ("α", Text("Reduction factor on P0")),
    (Text("CV"), Text("Standard deviation / mean")),
)


def method(campaign: Campaign, number: int, formatter: Formatter, has_decisions: bool) -> Iterator[Block]:
    """Yield the blocks of the chapter, which has the given number."""
    kinds = {series.kind for series in campaign.series if series.kind}
    if kinds == {"wall"}:
        formatter = formatter.for_kind("wall")
    words = formatter.words
    yield Heading(1, words(Text("Method")), "method", str(number))
    yield Paragraph.of(words(_ENVELOPE))
    yield Paragraph.of(words(Text("The perfect elasto-plastic model is fitted by the 10/40/90 % method:")))
    for position, step in enumerate(_STEPS, 1):
        yield Paragraph([Span(f"{position}.", "label"), Span(words(step))], "step")
    paragraphs = [
        _on_sides(campaign),
        _on_angles(kinds),
        _on_design_values(campaign),
        [_NO_CLAIM],
        _on_decisions(campaign),
        _on_yield_methods(campaign),
        _on_cycles(campaign),
        [_MIXES] if campaign.mixes else [],
    ]
    for sentences in paragraphs:
        if sentences:
            yield Paragraph.of(formatter.sentences(sentences))
    closing = [made_by(campaign)]
    if not has_decisions:
        closing.append(Text("No specimen was excluded or overridden."))
    yield replace(_symbols(campaign, formatter), note=formatter.sentences(closing))


def made_by(campaign: Campaign) -> Text:
    """Return the sentence that tells which program made the report."""
    version = __version__
    if campaign.code_checksum:
        version += f" ({campaign.code_checksum})"
    return Text("Made by shiguchi {version}.", version=version)


def _on_sides(campaign: Campaign) -> list[Text]:
    sides = set()
    for series in campaign.series:
        sides |= {specimen.side for specimen in series.specimens}
    return [text for side, text in _SIDES.items() if side in sides]


def _on_angles(kinds: Collection[str]) -> list[Text]:
    if "wall" not in kinds:
        return []
    if len(kinds) == 1:  # the steps are then written with γ already
        return [_ANGLES]
    return [_GAMMA, _ANGLES]


def _on_design_values(campaign: Campaign) -> list[Text]:
    names = {"P0"}
    for series in campaign.series:
        names |= {row.name for row in series.quantities}
    return [text for name, text in _DESIGN_VALUES.items() if name in names]


def _on_decisions(campaign: Campaign) -> list[Text]:
    """Explain each kind of decision that was used."""
    keys = set()
    for series in campaign.series:
        keys |= {override.key for override in series.overrides}
    sentences = [kind.explanation for key, kind in DECISION_KINDS.items() if key in keys]
    if not all(question.is_open for question in campaign.questions):
        sentences.append(ACCEPTANCE.explanation)
    if not sentences:
        return []
    return [Text("The appendix lists the engineer's decisions, each with its reason."), *sentences]


def _on_yield_methods(campaign: Campaign) -> list[Text]:
    """Explain the other definitions if they are printed for comparison, or if a specimen is rated by one."""
    methods = set()
    for series in campaign.series:
        methods |= {row["method"] for row in series.tables.get("yields", ())}
        if any("other-yield" in specimen.flags for specimen in series.specimens):
            methods.add("offset" if series.diameter_mm else "other")
    if not methods:
        return []
    return [_YIELDS, _OFFSET] if "offset" in methods else [_YIELDS]


def _on_cycles(campaign: Campaign) -> list[Text]:
    return [_CYCLES] if any(series.tables.get("cycles") for series in campaign.series) else []


def _symbols(campaign: Campaign, formatter: Formatter) -> Grid:
    """Return the table of symbols. Each kind of test has a column, because each has its own terms."""
    examples = _one_series_of_each_kind(campaign.series)
    names = [*CHARACTERISTIC_VALUES, "P0"]
    if any(has_higher_peak(series) for series in campaign.series):
        names.insert(0, "P_peak")
    rows = []
    for name in names:
        symbols = dict.fromkeys(symbol(name, series.kind) for series in examples)
        meanings = [formatter.text(meaning(name, series)) for series in examples]
        rows.append([Entry(", ".join(symbols), look="key"), *meanings])
    covered = [Entry() for _ in examples[1:]]
    for other_symbol, text in _OTHER_SYMBOLS:
        for_all_kinds = Entry(formatter.words(text), joins=len(covered))
        rows.append([Entry(formatter.words(other_symbol), look="key"), for_all_kinds, *covered])
    head = [formatter.text(Text("Symbol")), *(formatter.text(kind_name(series)) for series in examples)]
    return Grid.of("", head, rows)


def _one_series_of_each_kind(all_series: Sequence[Series]) -> list[Series]:
    examples: dict[str, Series] = {}
    for series in all_series:
        if series.kind:
            examples.setdefault(series.kind, series)
    if not examples:
        return [Series("")]
    return [examples[kind] for kind in sorted(examples)]
