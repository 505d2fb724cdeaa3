"""The report of the verification cases."""
