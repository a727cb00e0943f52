"""One module for each kind of rule, with its check on dates, its words and its translation."""
