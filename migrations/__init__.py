"""Alembic migrations, shipped as scheduler.migrations."""
