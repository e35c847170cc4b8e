"""Numbers → design values: lower limits, the wall multiplier and regression."""
