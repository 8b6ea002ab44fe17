"""The methods that answer a model's question."""
