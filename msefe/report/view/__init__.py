"""VTU files, and the pyvista view of them."""
