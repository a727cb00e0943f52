"""`roster` and its subcommands."""

import typer

commands = typer.Typer()
