"""Reads a file of any supported format into sheets of text, one format a module."""
