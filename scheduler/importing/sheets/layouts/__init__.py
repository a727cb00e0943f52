"""One module for each shape that a sheet can have. `selecting.LAYOUTS` lists them."""
