"""From a file's text to plain data, and messages for what is wrong with it."""
