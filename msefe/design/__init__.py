"""The hand checks of a wall under a design code."""
