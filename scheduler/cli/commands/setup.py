"""`init`, `config` and `backup`."""

import typer

commands = typer.Typer()
