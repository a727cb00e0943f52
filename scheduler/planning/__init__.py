"""From a workplace to a solver model to a checked roster, with its reasons."""
