"""The limit analysis: collapse as a second-order cone programme."""
