"""The hand checks in an earthquake, its coefficients, and the permanent slip."""
