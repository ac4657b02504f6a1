"""Issues for the modeller, and their round trip."""
