"""The six kinds of table: their columns, how cells are read, and how rows become records."""
