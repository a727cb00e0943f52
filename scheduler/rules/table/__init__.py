"""The nine kinds of row in the rules table."""
