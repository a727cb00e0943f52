"""Fairshift, the terminal app. Nothing in this package is public API."""

__version__ = "3.0.0"
