"""Each table and column, described once for import, add, edit, list and template."""
