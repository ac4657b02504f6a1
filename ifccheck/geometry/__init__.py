"""Measures solids: volumes, axes, sections and contact."""
