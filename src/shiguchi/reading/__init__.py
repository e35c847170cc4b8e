"""From a file, as a machine or a person saved it, to records and tables."""
