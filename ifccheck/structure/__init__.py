"""Rebuilds members, joints and supports from the solids."""
