"""The former name of job_cache.py, until the tests have moved."""

from shiguchi.campaign.job_cache import pack, receipt_in, value_in

__all__ = ["pack", "receipt_in", "value_in"]
