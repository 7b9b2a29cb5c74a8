# The targets make their own environment, outside the checkout. To put it elsewhere, or to
# make it with another interpreter:  make test PRECBOUNDS_ENV=/some/folder PYTHON=python3.13
PYTHON ?= python3
PRECBOUNDS_ENV ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/sage_precbounds/env
PYTEST_ARGS ?= -n 2
SEEDS ?= 0 5000

RUN := "$(PRECBOUNDS_ENV)/bin/python"

.PHONY: run serve test bench campaign mutations docs lint env dev-env

run: env
	$(RUN) -m sage_precbounds "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1"

serve:
	@$(PYTHON) .ci/environment.py "$(PRECBOUNDS_ENV)" passagemath web
	$(RUN) -m sage_precbounds serve $(SERVE_ARGS)

test: dev-env
	$(RUN) -m pytest $(PYTEST_ARGS)

bench:
	@$(PYTHON) .ci/environment.py "$(PRECBOUNDS_ENV)" passagemath bench
	$(RUN) -m benchmarks $(BENCHMARKS)

campaign: env
	PYTHONPATH=. $(RUN) tests/campaign.py $(SEEDS)

mutations: dev-env
	$(RUN) tests/mutations.py

docs: dev-env
	$(RUN) -m sphinx -W --keep-going -b html docs docs/_build/html

lint: dev-env
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

env:
	@$(PYTHON) .ci/environment.py "$(PRECBOUNDS_ENV)" passagemath

dev-env:
	@$(PYTHON) .ci/environment.py "$(PRECBOUNDS_ENV)" passagemath dev
