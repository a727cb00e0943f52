"""The compiled parts of column generation. They work on the arrays of `layout`, and never allocate."""
