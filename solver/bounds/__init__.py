"""Proven limits on what any assignment can reach."""
