"""Check bridges exported as IFC against the Indonesian design codes."""
