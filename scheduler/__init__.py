"""Fairshift, the terminal app. Nothing in this package is public API."""

__version__ = "2.0.0"
