"""Turns rows into changes of records: merging, editing, and keeping references whole."""
