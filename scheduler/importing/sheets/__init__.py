"""Works out what a sheet holds and how it is laid out, and turns it into rows."""
