"""The audit of a model's inputs: which of them each analysis cannot take, and which of those deserve a warning."""
