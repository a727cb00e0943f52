"""Each module has a Typer app, `commands`, and imports anything slow inside its functions."""
