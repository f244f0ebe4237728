"""Is the program the algorithm that it claims to be?

`plan` chooses the `probes`, and `checks` holds the answers to the algorithm's law, at a `fit` of ε₀ if one
is asked for. After a failure, `diagnosis` suggests a cause. `run` does all this in turn, `report` puts the
outcome into words, and `failure` saves it for a replay.
"""
