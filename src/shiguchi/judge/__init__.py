"""The one place that tries the other readings of a record, and decides what to ask.

docs/questions.md states the rules. A check only says what it saw, and how else the record could be read.
"""
