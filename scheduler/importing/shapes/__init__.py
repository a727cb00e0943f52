"""One module for each thing that a sheet can hold. `recognise.SHAPES` lists them."""
