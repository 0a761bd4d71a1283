SECONDS := 600
TARGETS :=
SEED :=

.PHONY: fuzz fuzz-check fuzz-replay

fuzz: .venv/built
	$(BIN)/python -m fuzz --seconds $(SECONDS) $(if $(SEED),--seed $(SEED)) $(TARGETS)

fuzz-check: .venv/built
	$(BIN)/python -m fuzz --inputs 40 --seed 1 $(TARGETS)

fuzz-replay: .venv/built
	$(BIN)/python -m fuzz --replay $(INPUT)
