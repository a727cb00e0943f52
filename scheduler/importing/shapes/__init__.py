"""One module for each thing that a sheet can hold. `contest.SHAPES` lists them."""
