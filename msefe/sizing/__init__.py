"""The least reinforcement that passes."""
