"""From a model to its mesh: generated, imported or adapted."""
