"""`form: table` and `form: data`: results already calculated, by specimen or as mean, CV and n."""

from shiguchi.analysis.series.tabulated.marks import unclear_rows
from shiguchi.analysis.series.tabulated.reduction import Reduced, reduce_table

__all__ = ["Reduced", "reduce_table", "unclear_rows"]
