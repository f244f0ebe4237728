"""Machine checks of the paper, and tools that check other implementations against it."""
