"""Pullout tests: reading a laboratory's table, fitting models to it, and their bias."""
