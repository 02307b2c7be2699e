"""The user's own layers of lines: which column says what, and the roads that they describe."""
