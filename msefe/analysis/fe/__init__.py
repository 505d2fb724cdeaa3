"""What the finite element analyses share: from a section and a mesh to a solver's arrays, and mechanisms."""
