"""Soil models. Each is a `structure.SoilModel`: a kernel, and its own state variables."""
