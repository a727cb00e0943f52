"""Typer commands and Rich views: parse, call, print."""
