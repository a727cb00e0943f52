"""The compiled part of the search. Nothing here allocates or calls back into Python."""
