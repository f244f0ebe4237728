"""Makes `otter run`, `otter grade` and Gradescope give the marks that `python -m course grade` gives."""

from pathlib import Path
from typing import Any

from nbformat.v4 import new_notebook
from otter.plugins import AbstractOtterPlugin
from otter.run.run_autograder.utils import OtterRuntimeError
from otter.test_files.abstract_test import TestCaseResult

from dpsubmod import InputError
from dpsubmod_verify.teaching.grading.marks import mark_notebook


class MarkEachQuestion(AbstractOtterPlugin):  # type: ignore[misc]
    """Otter by itself would run the whole notebook first, and test whatever names were left at the end."""

    def before_execution(self, submission: Any) -> Any:
        """Mark the notebook, which is beside the autograder's files, and leave Otter nothing to run."""
        try:
            self._marks = mark_notebook(submission, Path("tests").resolve(), Path.cwd())
        except InputError as error:
            raise OtterRuntimeError(str(error)) from None
        self._submission = submission
        kernel = {"name": "python3", "display_name": "Python 3"}
        return new_notebook(metadata={"kernelspec": kernel})  # type: ignore[no-untyped-call]

    def after_grading(self, results: Any) -> None:
        results.notebook = self._submission
        for mark in self._marks:
            file = results.results[mark.question.name]
            file.test_case_results = [
                TestCaseResult(test, "\n".join([said, *mark.remarks]) if said else "Passed.", not said)
                for test, said in zip(file.test_cases, mark.messages, strict=True)
            ]
