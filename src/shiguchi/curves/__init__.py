"""Arrays → numbers: envelopes, the bilinear fit, cycles and sums of curves."""
