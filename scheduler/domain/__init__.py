"""Frozen records, time and recurrence: no SQL, no terminal."""
