"""`--epsilon0 fit`: the ε₀ that a program really uses, and the guarantee that it buys."""
