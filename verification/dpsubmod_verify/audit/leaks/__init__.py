"""Is a program as private as it claims? This needs no model of the program.

The search may do as it likes, since nothing that it sees counts as evidence. `survey` finds what the
program can do, `catalogue` and `jumps` propose neighbours, `learning` proposes an event for each pair,
and `search` spends the runs on the pairs that look worst. Only `trial` accuses: it runs one pair afresh,
and `betting` turns the outcomes into a bound on ε. `shrinking` then makes the witness small.
`investigation` does all this at one ε and gives the verdict, for which `margin` says how small a leak would
have been found. `exact` needs no sampling, for a function that draws from our generator. `test_programs`
measures how good the search is.
"""
