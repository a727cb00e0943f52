"""`run` and `runs`."""

import typer

commands = typer.Typer()
