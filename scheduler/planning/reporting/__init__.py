"""Differences between rosters, and totals over them."""
