"""The slice methods, and the search for the critical surface."""
