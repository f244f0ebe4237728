import pytest

from course.grading.assignments import build_assignments

SEED = "a secret of the teacher's"


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    """The folders `students` and `teacher`."""
    folder = tmp_path_factory.mktemp("course")
    build_assignments(SEED, folder / "students", folder / "teacher")
    return folder
