"""Reads single cells: dates, times, numbers, spans and names."""
