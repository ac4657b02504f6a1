"""Pictures of the results, and the 3D review."""
