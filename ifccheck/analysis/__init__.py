"""Solves the frame and envelopes its load effects."""
