"""The search: the paper's clustering, ants and VNS, and then annealing. `pipeline.py` joins them."""
