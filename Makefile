PYTHON ?= python3
BIN := .venv/bin
COMPILED := $(shell find tagfmt -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test lint benchmark clean

demo: .venv/built
	@mkdir -p build/demo
	@echo '== One aligner'"'"'s spelling'; grep -v '^[@#]' fixtures/messy.tag | cut -f1-7
	$(BIN)/tagfmt normalize fixtures/messy.tag -g fixtures/ref.fa -o build/demo/canonical.tag
	$(BIN)/tagfmt sort build/demo/canonical.tag -o build/demo/sorted.tag
	@echo '== Canonical and sorted'; grep -v '^[@#]' build/demo/sorted.tag | cut -f1-7
	$(BIN)/tagfmt convert build/demo/sorted.tag -g fixtures/ref.fa --sort position -o build/demo/reads.bam
	@echo '== In build/demo/reads.bam'; $(BIN)/tagfmt convert build/demo/reads.bam -O sam | grep -v '^@' | cut -f1-9

test: .venv/built .venv/has-test
	$(BIN)/python -m pytest -q --numprocesses auto

lint: .venv/built .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(filter-out %.h,$(COMPILED))
	$(BIN)/mypy
	$(BIN)/python -m tools.check_sources

benchmark: .venv/built .venv/has-test
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info
	find tagfmt -name '*.so' -delete

.venv/installed: pyproject.toml
	@echo '== Compiling tagfmt into .venv, which takes a minute or two the first time'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet 'setuptools>=77' 'Cython>=3.1'
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable .
	touch $@ .venv/built

# Installing has just compiled everything, so this asks again whether any source is newer.
.venv/built: .venv/installed setup.py $(COMPILED)
	@[ -e $@ ] && [ -z "$$(find setup.py $(COMPILED) -newer $@)" ] \
	  || $(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

# Installs one of pyproject.toml's extras, without compiling the package again. Any other
# marker on a requirement is left for pip to weigh.
.venv/has-%: .venv/installed
	$(BIN)/python -c 'import importlib.metadata as m; print(*m.requires("tagfmt"), sep="\n")' \
	  | sed -En 's/(;| and) extra == "$*"$$//p' > $@.txt
	$(BIN)/python -m pip install --quiet --requirement $@.txt
	touch $@

include fuzz/rules.mk
