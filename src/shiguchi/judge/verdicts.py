"""From the doubts on all specimens of a series to its verdicts."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from shiguchi.judge.case import Case
from shiguchi.judge.hiding import without_hidden
from shiguchi.judge.other_sides import side_verdicts
from shiguchi.judge.weighing import IsAccepted, Verdict, weigh_doubts, with_joint_effects
from shiguchi.rating.sample import Sample


def judge(cases: Sequence[Case], counted: Collection[str], is_accepted: IsAccepted) -> list[Verdict]:
    """Return the doubts that are questions or notes. `counted` names the specimens in the statistics."""
    if not cases:
        return []
    counting = {case.name: case for case in cases if case.name in counted}
    sample = Sample({name: case.rated.values for name, case in counting.items()}, cases[0].method.rule)

    alone = []
    for case in cases:
        alone += without_hidden(case, weigh_doubts(case, sample), sample, is_accepted).verdicts
    by_specimen = defaultdict(list)
    for verdict in with_joint_effects(alone, sample, is_accepted):
        by_specimen[verdict.specimen].append(verdict)

    # A doubt that is asked only together with others may hide further doubts too.
    verdicts = []
    answered = {}
    for case in cases:
        visible = without_hidden(case, by_specimen[case.name], sample, is_accepted)
        verdicts += [verdict for verdict in visible.verdicts if verdict.noted_on]
        if visible.answered and case.name in counting:
            answered[case.name] = visible.answered
    return [*verdicts, *side_verdicts(counting, answered, sample)]
