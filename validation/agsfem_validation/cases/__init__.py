"""The built-in cases, one module per subject. Each registers in the group `agsfem.cases`."""
