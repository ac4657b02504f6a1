"""Reinforced concrete checks."""
