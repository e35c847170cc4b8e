"""The checks that decide by themselves what to ask. They remain until their callers use the judge."""
