"""What is checked or warned of across the tables of a model."""
