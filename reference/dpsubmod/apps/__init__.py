"""The two applications, `locate` and `select`, as functions. The commands of those names only call them.

locate, select      from tables to a result
sources, places     which tables are which, and what is refused about them
limits              from a rank and limits by group to a matroid
methods             `locate`'s choice between `maximize` and a `histogram`, whose noise needs `smoothing`
selection           the result, and what may be shown of it; `placement` adds the map
contest             the demo's comparison
accountings         what `calibrate` compares
plots/              pictures
"""
