"""Data only: grade, profile, role and property names, and export set-ups."""
