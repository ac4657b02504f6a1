"""From layers to pixels, with OpenGL or without."""
