"""A record's envelopes and the engineer's overrides → the fit of each side, and the row that is rated."""
