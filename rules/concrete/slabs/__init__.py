"""Slabs: by plate theory on the panels between beams, or by the grillage where they span alone."""
