# Every target does its own set-up. As root on Debian or Ubuntu, that includes the packages that it needs.

SET_UP := bash scripts/set-up.sh

.PHONY: build lint format test test-storm leak-check reference fuzz-files bench studies nightly

build:
	@$(SET_UP)
	npm run --silent build

lint:
	@$(SET_UP)
	npx tsc
	npx eslint .
	npx prettier --check --log-level warn .
	npx depcruise orchestrator router-image scripts

# The JSON Schema and docs/scenario-reference.md, after a change to the scenario format.
reference: build
	node dist/scripts/reference.js

# Ten minutes of damaged scenario and topology files.
fuzz-files:
	@$(SET_UP)
	node --import tsx test/fuzz/files.ts

format:
	@$(SET_UP)
	npx prettier --write --log-level warn .

# make test TESTS=test/router-image runs a part.
test: build
	@$(SET_UP) containers tests
	@node dist/scripts/test.js $(TESTS)

test-storm: build
	@$(SET_UP) containers
	@node dist/scripts/test-storm.js

# Three Docker engines in network namespaces, as a swarm. It needs root.
.PHONY: test-swarm
test-swarm: build
	@$(SET_UP) containers swarm
	@node dist/scripts/test.js test/swarm/full.ts

leak-check: build
	@$(SET_UP) containers
	@node dist/scripts/leak-check.js netns
	@node dist/scripts/leak-check.js docker
	@node dist/scripts/flap-memory.js

# make nightly ONLY="property topologies" runs a part. ACCEPT=1 makes this night's figures the baseline.
nightly: build
	@$(SET_UP) containers tests platforms
	@node dist/scripts/nightly/main.js $(if $(ACCEPT),--accept) $(ONLY)

# Every mixed network with FRR and BIRD, in both runtimes.
.PHONY: interop
interop: build
	@$(SET_UP) containers tests
	@node dist/scripts/test.js test/interop/matrix.ts

# Debian 13's engines and peers, and each supported Node. It needs root. ONLY="engines node-24" runs a part.
.PHONY: test-platforms
test-platforms: build
	@$(SET_UP) containers tests platforms
	@node dist/scripts/platforms/main.js $(ONLY)

# Over an hour, on a machine that does nothing else. make bench BENCH="--repeat 1 ring-10k" runs a part.
bench: build
	@$(SET_UP) containers bench
	@node --import tsx test/bench/main.ts $(BENCH)

# The published experiments, into docs/. make studies STUDIES=mechanisms runs a part.
studies: build
	node --max-old-space-size=16000 dist/scripts/studies/main.js $(STUDIES)
