"""Reading and writing users' files.

points, ratings    the private tables of `locate` and `select`, and their public sites and items
items, candidates  the list of items, and the names and groups of sites and items
usual_names        what a column must be called to be found without being named
doubts             what is refused or noted about who the people are
tables/            from a file or a data frame to rows of cells, whatever the rows mean
instance           an objective and a matroid as JSON, through objective_json, matroid_json and strict_json
text, output       opening a file, and writing one
limits             the sizes past which a file is refused
"""
