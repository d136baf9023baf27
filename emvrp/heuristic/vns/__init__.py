"""The paper's third stage: variable neighbourhood search, with its moves and the descent over them."""
