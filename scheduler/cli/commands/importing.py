"""`import` and `template`."""

import typer

commands = typer.Typer()
