"""Each kind of decision that an engineer can make, in words for the client."""

from dataclasses import dataclass

from shiguchi.text import Text


@dataclass(frozen=True)
class DecisionKind:
    explanation: Text
    """What it does to the calculation. The chapter on the method prints it."""
    name: Text | None = None
    """Stands in for the flag `overridden`. It is None if the decision changes no specimen's values."""


ACCEPTANCE = DecisionKind(
    Text(
        "A question that was accepted without change was checked by the engineer."
        " The values stay as they were calculated."
    )
)
DECISION_KINDS = {
    "series": DecisionKind(
        Text("A setting that was chosen for a series applies to all its specimens. Its section states it.")
    ),
    "exclude": DecisionKind(Text("An excluded specimen is shown, but is not counted in the statistics.")),
    "pilot": DecisionKind(
        Text("A monotonic pilot gives the amplitudes of the cyclic tests. It is not counted.")
    ),
    "rows": DecisionKind(
        Text("Where only some rows are used, the readings before and after them are ignored."),
        Text("Part of the record used"),
    ),
    "skip_rows": DecisionKind(
        Text("Rows that are left out are removed from the record before the envelope is drawn."),
        Text("Rows left out"),
    ),
    "jump_rows": DecisionKind(
        Text("A jump of the gauge is removed by moving all later readings back by the size of the jump."),
        Text("Jump of the gauge removed"),
    ),
    "lag_rows": DecisionKind(
        Text("A lag is removed by pairing each load with the displacement that many rows later."),
        Text("Lag of the gauge removed"),
    ),
    "zero": DecisionKind(
        Text("A channel that is measured from its first reading has that reading taken from all others."),
        Text("Zero corrected"),
    ),
    "load": DecisionKind(
        Text("A specimen's own settings for the load replace the series' column, unit, sign or zero."),
        Text("Load read with own settings"),
    ),
    "displacement": DecisionKind(
        Text("A specimen's own settings for the displacement replace the series' gauges, unit or zero."),
        Text("Displacement read with own settings"),
    ),
    "side": DecisionKind(
        Text("A specimen that is rated on a chosen side takes all its values from that side."),
        Text("Rated side chosen"),
    ),
    "counted": DecisionKind(
        Text("A stopped side that is counted is rated as if it had failed where its test was stopped."),
        Text("Stopped side counted"),
    ),
    "continued": DecisionKind(
        Text(
            "A stopped side is continued by the other side's envelope, times the ratio of their loads at the"
            " stop. The continued part is inferred, not measured."
        ),
        Text("Stopped side continued"),
    ),
    "slack": DecisionKind(
        Text(
            "Initial slack is taken out by moving the origin of the envelope. Every displacement is then"
            " measured from the new origin. This can raise the stiffness, and the loads at fixed"
            " displacements."
        ),
        Text("Initial slack removed"),
    ),
    "limit": DecisionKind(
        Text("Where an envelope is ended at a chosen point, the record beyond that point is not used."),
        Text("End of the envelope chosen"),
    ),
    "envelope": DecisionKind(
        Text("An envelope that the engineer gives replaces the record's own. Its figure shows both."),
        Text("Envelope given"),
    ),
    "du": DecisionKind(
        Text("A δu that is set replaces the one found at 0.8 Pmax. Pu, μ and Ds are calculated from it."),
        Text("δu set"),
    ),
    "Py": DecisionKind(
        Text("A Py that is set replaces the crossing of lines I and III. The model is calculated from it."),
        Text("Py set"),
    ),
    "yield_method": DecisionKind(
        Text("Where Py is found by another definition, the model is calculated from that Py."),
        Text("Py by another definition"),
    ),
}
"""By `Override.key`, in the order in which they apply."""
