"""Soil logs, piles, abutments and footings. The rule pack itself is `pack.PACK`."""
