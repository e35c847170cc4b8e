"""How large a change must be to be worth a question. docs/questions.md states the rules."""

LOWER_P0 = 0.03  # of P0: a design value that is too high is unsafe, so a small fall is asked about already
MUCH_LOWER_P0 = 0.10  # of P0: the two sides of sound reversed tests give design values closer than this
MATTERS = 1.10  # two sound specimens differ by about this much, so a smaller change is not worth a question
COMPARED = ("Py", "Pu", "du", "K")
"""The values that are watched beside the criteria, because researchers quote them."""
