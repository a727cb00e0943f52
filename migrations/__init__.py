"""Alembic migrations, shipped as scheduler.migrations. They import no application code."""
