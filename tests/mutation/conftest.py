"""How the tests run on a mutant. pytest finds this file because it lies above _work/."""

import math
import os
import resource
import time

import pytest
from hypothesis import is_hypothesis_test

# The slowest test needs under half a second. A mutant that takes this long is taken to loop for ever.
# mutmut's own limit goes by the clock, so a busy machine could pass it.
MOST_CPU_SECONDS = 3


def pytest_collection_modifyitems(items):
    """Hypothesis draws other examples when the source changes, so a kill of its would not last."""
    items[:] = [item for item in items if not is_hypothesis_test(item.function)]


@pytest.fixture(autouse=True)
def endless_loops_time_out():
    before = resource.getrlimit(resource.RLIMIT_CPU)
    if "__mutmut_" in os.environ.get("MUTANT_UNDER_TEST", ""):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        limit = math.ceil(time.process_time()) + MOST_CPU_SECONDS
        resource.setrlimit(resource.RLIMIT_CPU, (limit, before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_CPU, before)
