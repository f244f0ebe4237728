"""Black-box tests of another program: is it the algorithm that it should be, and as private as it claims?

    >>> from dpsubmod_verify.audit import Command, audit, find_leaks
    >>> with Command("node serve.mjs") as program:  # doctest: +SKIP
    ...     print(audit(program, algorithm="continuous-greedy"))
    ...     print(find_leaks(program, epsilon=1, delta=1e-6))

`protocol` talks to the program. `conformance` is the audit proper, which holds the answers against an
algorithm's exact law, and `power` measures it. `leaks` searches for a breach of privacy, with no model.
"""

from dpsubmod_verify.audit.conformance.report import Report
from dpsubmod_verify.audit.conformance.run import audit, replay_failure
from dpsubmod_verify.audit.leaks.report import LeakReport
from dpsubmod_verify.audit.leaks.run import assert_no_leak, find_leaks, measure_privacy, replay_leak
from dpsubmod_verify.audit.leaks.witness import LeakWitness
from dpsubmod_verify.audit.protocol.command import Command
from dpsubmod_verify.audit.protocol.function import Function

__all__ = [
    "Command",
    "Function",
    "LeakReport",
    "LeakWitness",
    "Report",
    "assert_no_leak",
    "audit",
    "find_leaks",
    "measure_privacy",
    "replay_failure",
    "replay_leak",
]
