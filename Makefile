# Each target installs what it needs into .venv, so Python 3.11+ and make are enough to start.

PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
# A notebook's kernel is the first python on PATH.
IN_VENV := PATH="$(CURDIR)/$(BIN):$$PATH"
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadgroup -ra
BUILD_BOOK := $(IN_VENV) $(BIN)/jupyter-book build book -W -n --keep-going

.PHONY: help demo test test-slow claims lint proofs mutants book read pdf book-check course course-check everything clean
.PRECIOUS: .venv/with-%

help:
	@echo "make demo          compare the algorithms on generated pickups, and draw a map"
	@echo "make test          run the quick tests, which check each statement of the paper too"
	@echo "make test-slow     run the other tests, among them all that need Coq"
	@echo "make claims        check each statement of the paper, and show how"
	@echo "make book          build the book into book/_build/html"
	@echo "make read          serve the built book, so that its cells can be edited and run"
	@echo "make pdf           typeset the book as book/_build/pdf/dpsubmod.pdf (needs XeLaTeX)"
	@echo "make course        build eight lectures and four assignments into course/_build; SEED=... varies them"
	@echo "make book-check    open every built page in Chromium (needs chromium)"
	@echo "make course-check  open every built slide in Chromium, and mark sample answers"
	@echo "make proofs        compile the Coq proofs (needs coq)"
	@echo "make mutants       see that the tests notice each small change to the algorithms and the gate"
	@echo "make lint          ruff, strict mypy and the rules on imports"
	@echo "make everything    install the extras, so that the tests on Dask, OpenDP and others run too"
	@echo "make clean         remove .venv and the built book"

demo: .venv/plain
	$(BIN)/dpsubmod demo

claims: .venv/plain
	$(BIN)/dpsubmod-verify claims

test: .venv/with-test
	$(PYTEST) -m "not slow"

test-slow: .venv/with-test
	$(PYTEST) -m slow

# mypy follows the book's extension into Sphinx.
lint: .venv/with-lint .venv/with-book .venv/with-course
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

proofs:
	$(MAKE) -C verification/coq

mutants: .venv/with-test .venv/with-mutants
	$(BIN)/python tests/mutation/run.py

# From scratch, so that every cell runs.
book: .venv/with-book
	rm -rf book/_build
	$(BUILD_BOOK)

# It reuses the pages that `make book` executed, unless the code has changed. A built site gets the PDF and a link to it.
pdf: .venv/with-book
	$(BUILD_BOOK) --builder custom --custom-builder pdf
	if test -d book/_build/html; then cp book/_build/pdf/dpsubmod.pdf book/_build/html && $(BUILD_BOOK); fi

# A page that is opened as a file reads well, but browsers let it start no worker.
read: | $(BIN)/pip
	@test -f book/_build/html/index.html || $(MAKE) book
	@echo "The book is at http://127.0.0.1:8000/. Press Ctrl+C to stop."
	@$(BIN)/python -m http.server --bind 127.0.0.1 --directory book/_build/html 8000

book-check: .venv/with-test .venv/with-book
	$(IN_VENV) $(BIN)/pytest book/_checks

# The seed reaches the shell as a variable, so that it may hold spaces and quotation marks.
course: .venv/with-book .venv/with-course
	@$(IN_VENV) $(BIN)/python -m course build --seed "$$SEED"

# It opens the slides that `make course` built.
course-check: .venv/with-test .venv/with-book .venv/with-course
	$(IN_VENV) $(BIN)/pytest course/_checks --numprocesses auto --maxprocesses 4 --dist loadgroup

everything: | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test,lint,book,course,dask,crosscheck]'
	@touch .venv/plain .venv/with-test .venv/with-lint .venv/with-book .venv/with-course

clean:
	rm -rf .venv book/_build

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "error: Python 3.11 or later is needed; name it with PYTHON=..." >&2; exit 2; }
	$(PYTHON) -m venv .venv

.venv/plain: pyproject.toml | $(BIN)/pip
	@echo "Installing dpsubmod into .venv. The first time takes about a minute."
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/with-%: pyproject.toml | $(BIN)/pip
	@echo "Installing dpsubmod[$*] into .venv. The first time takes about a minute."
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/plain
