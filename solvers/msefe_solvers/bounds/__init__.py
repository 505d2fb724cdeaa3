"""Strict lower and upper bounds on the factor of safety for associated flow, and their checks."""
