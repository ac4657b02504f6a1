"""The formulas of prestressed concrete, as pure functions of SI numbers."""
