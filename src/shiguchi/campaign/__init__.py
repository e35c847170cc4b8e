"""The config, the series in `raw/`, and the steps that the workflow calls."""
