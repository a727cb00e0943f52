"""Answers about a roster: why it is as it is, what would help, and who could step in."""
