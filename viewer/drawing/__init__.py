"""From a scene to layers of triangles and lines, which pictures and the browser both draw."""
