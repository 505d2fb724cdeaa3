"""Soil models."""
