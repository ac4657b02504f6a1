"""Builders of the sample bridges."""
