"""One plan, annealed in parts. No array spans all pairs of customers: a part's matrices are made in its turn."""
