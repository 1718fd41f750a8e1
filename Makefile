# Every target uses the Sage on the PATH, or the one named by SAGE=/path/to/sage.
# With no Sage, or with SAGE=local, it builds passagemath in .venv.

PYTHON ?= python3
SAGE ?= $(or $(shell command -v sage),local)

ifeq ($(SAGE),local)
  override SAGE := $(CURDIR)/.venv/bin/sage
  RUN := $(CURDIR)/.venv/bin/python
  TOOLS := .venv
  READY := .venv/passagemath.ok
  LATTE := .venv/latte.ok
  INSTALL = $(RUN) -m pip install --quiet --editable '.[$*]'
  export PATH := $(CURDIR)/.venv/bin:$(PATH)
  export PYTHONPATH := $(CURDIR)
else
  # Tools go into the checkout, so the Sage that is there stays as it is.
  RUN := $(SAGE) -python
  TOOLS := .tools/$(shell echo '$(SAGE)' | cksum | cut -d' ' -f1)
  READY := $(TOOLS)/base.ok
  INSTALL = $(RUN) -m pip install --quiet --upgrade --target $(TOOLS) $(if $(filter base,$*),tqdm,'.[$*]')
  export PYTHONPATH := $(CURDIR):$(CURDIR)/$(TOOLS)
endif

export GENERATORS
MAKEFLAGS += --no-print-directory
DOCTESTED ?= sage_halfopen README.rst

.PHONY: demo sage test pytest doctest lint benchmark clean
.NOTPARALLEL:
.PRECIOUS: $(TOOLS)/%.ok

demo: $(READY)
	@$(RUN) -m sage_halfopen "$$GENERATORS"

sage: $(READY)
	@echo 'from sage_halfopen import *' > $(TOOLS)/init.sage
	@SAGE_STARTUP_FILE=$(CURDIR)/$(TOOLS)/init.sage $(SAGE)

test: pytest doctest

pytest: $(READY) $(TOOLS)/test.ok $(LATTE)
	$(RUN) -m pytest

doctest: $(READY)
	$(SAGE) -t --force-lib -p 2 $(DOCTESTED)

lint: $(READY) $(TOOLS)/lint.ok
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

# The LattE wheel brings parts of passagemath, so the peers never go beside another Sage.
benchmark:
	$(MAKE) SAGE=local .venv/passagemath.ok .venv/benchmark.ok
	.venv/bin/python -m benchmarks $(TABLES)

clean:
	rm -rf .venv .tools build dist *.egg-info

.venv/bin/python:
	@echo "No Sage found: building one in .venv (about 3 minutes and 5 GB)."
	$(PYTHON) -m venv .venv

$(TOOLS)/%.ok: setup.py | $(if $(filter .venv,$(TOOLS)),.venv/bin/python)
	$(INSTALL)
	@touch $@
