"""Turns exporters' names for grades, profiles and roles into data."""
