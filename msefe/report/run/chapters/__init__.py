"""The chapters of the report. Each has a `TITLE`, and `blocks(report)`, which yields nothing if it does not apply."""
