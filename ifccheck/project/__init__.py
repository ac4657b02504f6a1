"""The project file: what the engineer adds to the model, or corrects in it."""
