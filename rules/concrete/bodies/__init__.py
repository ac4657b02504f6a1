"""Caps, footings, walls and corbels: the blocks that the frame model takes as rigid."""
