"""What is made from the tables themselves: the reference page, the JSON Schema, listings and starters."""
