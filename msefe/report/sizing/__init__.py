"""The report of a sized wall."""
