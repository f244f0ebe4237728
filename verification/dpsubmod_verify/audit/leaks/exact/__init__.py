"""The exact privacy loss of a function that draws from the generator that we hand it.

`generator` makes each draw a choice that we control. `walk` runs the function once for every way that its
draws can go, which gives the law of what it returns. `measure` compares such laws on many neighbours,
and `run` does that at each ε.
"""
