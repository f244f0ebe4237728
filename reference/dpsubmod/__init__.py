"""Differentially private decomposable submodular maximization.

The reference implementation of the paper of that name by Chaturvedi, Nguyễn and Zakynthinou (AAAI 2021).

    >>> from dpsubmod import FacilityLocation, UniformMatroid, private_continuous_greedy
    >>> f = FacilityLocation([[0.9, 0.1, 0.0], [0.0, 0.2, 0.8]], counts=[5000, 5000])
    >>> sorted(private_continuous_greedy(f, UniformMatroid(3, 2), epsilon=1, delta=1e-6).selected)
    [0, 2]

The public names are listed in `api.py`, and keep working in later releases.
"""

__version__ = "0.2.0"

# The names load on first use. Python runs this file before any command can catch Ctrl+C, so it must be quick.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from dpsubmod.api import *  # noqa: F403
else:

    def __getattr__(name):
        if name not in _loaded():
            raise AttributeError(f"module 'dpsubmod' has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        return list(_loaded())

    def _loaded():
        if "__all__" not in globals():
            from importlib import import_module

            api = import_module("dpsubmod.api")
            globals().update({name: getattr(api, name) for name in api.__all__}, __all__=api.__all__)
        return globals()
