"""The analyses, one to a package. `registry` lists them, and `fe/` holds what the finite element ones share."""
