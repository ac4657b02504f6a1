"""Bolted joints: from bolts and plies, to the member ends they hold, to the force on each bolt."""
