PYTHON ?= python3
BIN := .venv/bin
COMPILED := $(shell find tagfmt -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

# Containers often set this, and each of the tests' thousand commands would then compile its modules.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-arm lint benchmark wheel clean

demo: .venv/built
	@mkdir -p build/demo
	@echo "== From giraffe's GAM to a sorted, marked and indexed BAM"
	$(BIN)/tagfmt convert fixtures/giraffe/reads.gam -g fixtures/giraffe/graph.gbz --contigs REF \
	  --sample s --mark-duplicates --sort position --write-index -o build/demo/giraffe.bam
	$(BIN)/tagfmt view build/demo/giraffe.bam chr1:400-412 -q 30 --columns qname,rname,pos,cigar | sed 5q
	$(BIN)/tagfmt stats build/demo/giraffe.bam -g fixtures/giraffe/graph.gbz
	@echo "== TAG, as one aligner spells it"; grep -v '^[@#]' fixtures/messy.tag | cut -f1-7
	$(BIN)/tagfmt normalize fixtures/messy.tag -g fixtures/ref.fa -o build/demo/canonical.tag
	$(BIN)/tagfmt sort build/demo/canonical.tag -o build/demo/sorted.tag
	@echo '== Canonical and sorted'; grep -v '^[@#]' build/demo/sorted.tag | cut -f1-7
	$(BIN)/tagfmt convert build/demo/sorted.tag -g fixtures/ref.fa --sort position -o build/demo/reads.bam
	@echo '== In build/demo/reads.bam'; $(BIN)/tagfmt convert build/demo/reads.bam -O sam | grep -v '^@' | cut -f1-9

# Picard runs for a second at a time, which is too short for Java's optimiser to pay.
test: export JAVA_OPTIONS := -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
test: .venv/built .venv/has-test
	$(BIN)/python -m pytest -q --numprocesses auto

# Needs Debian's gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user.
test-arm:
	@mkdir -p build
	aarch64-linux-gnu-gcc -O2 -Wall -Werror -static -Itagfmt/io/memory -Itagfmt/projection \
	  tests/io/vector_loops.c -o build/vector_loops_arm
	qemu-aarch64 build/vector_loops_arm 16

lint: .venv/built .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(filter-out %.h,$(COMPILED))
	$(BIN)/mypy
	$(BIN)/python -m tools.check_sources

benchmark: .venv/built .venv/has-test
	$(BIN)/python -m benchmarks $(ARGS)

# By way of the source archive, so that nothing left from another build gets in.
wheel:
	rm -rf build/wheel
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/python -m pip install --quiet build 'auditwheel>=6.4' patchelf
	build/wheel/bin/pyproject-build --outdir build/wheel
	PATH="$(CURDIR)/build/wheel/bin:$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl

clean:
	rm -rf .venv build dist *.egg-info
	find tagfmt -name '*.so' -delete

.venv/installed: pyproject.toml
	@echo '== Compiling tagfmt into .venv, which takes a minute or two the first time'
	rm -f tagfmt/*.so
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet 'setuptools>=77' 'Cython>=3.3'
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
