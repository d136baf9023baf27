"""Annealing steps that are first tried on a single-precision copy of the routes, sixteen arcs at a time."""
