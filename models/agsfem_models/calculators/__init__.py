"""The models as `agsfem calc` offers them: inputs, outputs and pictures, one module per subject."""
