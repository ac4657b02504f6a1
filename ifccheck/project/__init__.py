"""The project file: what the engineer adds to the model."""
