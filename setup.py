"""Finds the packages, so that a new one ships without being listed. All else is in pyproject.toml."""

from setuptools import find_packages, setup

setup(packages=[*find_packages(include=["msefe", "msefe.*"]), "msefe.models", *find_packages("solvers")])
