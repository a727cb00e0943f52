"""`explain`, `cover`, `check` and `report`."""

import typer

commands = typer.Typer()
