"""Your own agents."""

from collections.abc import Iterable

from dpsubmod.elements import GroundSet, Subset
from dpsubmod.errors import InputError
from dpsubmod.objectives.objective import Objective, call, listed_agents
from dpsubmod.objectives.properties import SetFunction
from dpsubmod.validation import flag


class SetFunctions(Objective):
    """f_I(S) is a Python function of a frozenset.

    Each function must read its own person's data alone, and give the same value for the same set. Privacy
    asks nothing more of it: a private run clips, with a warning, whatever exceeds what was declared. In
    any other run a value outside [0, bound] is an error. An exception from a function reaches the caller.

    Utility does need submodularity and `monotone`: test a small case with `find_submodularity_violation`
    and `find_monotonicity_violation`.

    Args:
        functions: One function per agent.
        elements: The ground set, or its size.
        monotone: Your statement that every agent there could be is non-decreasing.
        counts: How many identical people each agent stands for; 1 by default.
        bound: λ.
    """

    def __init__(
        self,
        functions: Iterable[SetFunction],
        *,
        elements: GroundSet,
        monotone: bool,
        counts: Iterable[int] | None = None,
        bound: float = 1.0,
    ) -> None:
        agents, labels = listed_agents(functions) if isinstance(functions, Iterable) else (None, None)
        if agents is None or not all(map(callable, agents)):
            raise InputError("the agents must be a list of functions, one for each")
        super().__init__(elements, len(agents), counts, bound, labels)
        self.functions = tuple(agents)
        self.monotone = flag(monotone, "monotone")

    def agent_value(self, agent: int, subset: Subset) -> float:
        return self._in_range(self.functions[agent](subset), f"the value of agent {agent + 1}")

    def claimed_value(self, agent: int, subset: Subset) -> object:
        if type(self).agent_value is not SetFunctions.agent_value:  # a subclass has changed f
            return super().claimed_value(agent, subset)
        return call(self.functions[agent], subset)
