"""`add`, `list`, `edit` and `remove` for each kind of table."""

import typer

commands = typer.Typer()
