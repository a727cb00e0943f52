"""From a period to a solver model to a checked roster."""
