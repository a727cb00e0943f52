"""SQLite storage: models, engine, upgrades and queries."""
