"""IFC in, IFC out. The only part of the engine that touches ifcopenshell."""
