"""Rosters as files, one module a format. Each `render` gives the same bytes for the same roster."""
