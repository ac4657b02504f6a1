"""The Indonesian rule packs."""
