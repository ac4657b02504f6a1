"""Steel checks."""
