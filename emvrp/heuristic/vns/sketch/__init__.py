"""Shakes that are first tried on a rough copy of the routes, sixteen arcs at a time."""
