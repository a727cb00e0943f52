"""`allocate`."""

import typer

commands = typer.Typer()
