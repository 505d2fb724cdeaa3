"""Steady seepage through a finished section: its `problem`, its `solve`, and the `phreatic` surface that results."""
