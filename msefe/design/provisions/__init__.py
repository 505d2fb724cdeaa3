"""What a design code must state, and the rules that it may choose from. The codes themselves are in `codes`."""
