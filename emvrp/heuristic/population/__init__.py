"""Several plans that workers anneal side by side, with an elite of plans and a pool of routes in common."""
