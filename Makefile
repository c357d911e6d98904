# Needs only make and Python 3.11 or later. Each target makes the virtual environment that it uses.

PYTHON ?= python3
DEMO := .venv-demo/bin
TEST := .venv-test/bin
PEERS := .venv-peers/bin
STUDIES := $(addprefix benchmark-,peers fresh public threads x vroom small days prove fewest optimum)

.PHONY: demo test test-roads test-page test-windows test-arm lint typecheck boundscheck check-wheel reproduce variants pins clean
.PHONY: benchmark benchmark-runner benchmark-limits benchmark-roads benchmark-steps benchmark-addresses benchmark-page
.PHONY: test-peers $(STUDIES)
.PRECIOUS: .venv-%/ready
.NOTPARALLEL:

.venv-%/ready: requirements/%.txt pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-deps -r $<
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	touch $@

demo: .venv-demo/ready
	mkdir -p build
	$(DEMO)/twovrp solve instances/milk.json
	$(DEMO)/twovrp solve instances/I55-from-figure.json --plot build/I55.png
	$(DEMO)/twovrp bench configs/quick.yaml

test: .venv-test/ready
	$(TEST)/python -m pytest $(ARGS)

# OSRM's own programs need Python 3.12 or later.
.venv-roads/ready: PYTHON = $(shell .ci/python-3.12)

test-roads: .venv-roads/ready
	.venv-roads/bin/python -m pytest tests/osrm $(ARGS)

# `make test` has only two of the four peers.
test-peers: .venv-peers/ready
	$(PEERS)/python -m pytest tests/peers $(ARGS)

# Needs Chromium or Chrome on the PATH.
test-page: .venv-test/ready
	$(TEST)/python -m pytest tests/browser $(ARGS)

# Each sets up an emulator and a Python for it, on Debian or Ubuntu with micromamba, and installs the wheel there.
test-windows test-arm: test-%: .venv-test/ready
	.ci/emulate $* $(ARGS)

lint: .venv-test/ready
	$(TEST)/ruff check .
	$(TEST)/ruff format --check .

typecheck: .venv-test/ready
	$(TEST)/mypy

# Kernels built this way are cached apart from the usual ones.
boundscheck: .venv-test/ready
	NUMBA_BOUNDSCHECK=1 $(TEST)/python -m pytest tests/kernels tests/solvers $(ARGS)

# Its git+file:// half installs the last commit, not the working tree.
check-wheel: .venv-test/ready
	$(TEST)/python .ci/check_wheel.py $(PYTHON)

benchmark: .venv-test/ready
	$(TEST)/python -m benchmarks.kernels
	$(TEST)/python -m benchmarks.search
	$(TEST)/python -m benchmarks.two_vehicles

benchmark-runner benchmark-limits benchmark-steps benchmark-addresses: benchmark-%: .venv-test/ready
	$(TEST)/python -m benchmarks.$* $(ARGS)

benchmark-roads: .venv-roads/ready
	.venv-roads/bin/python -m benchmarks.roads "$(MAP)" $(ARGS)

benchmark-page: .venv-roads/ready
	.venv-roads/bin/python -m benchmarks.page $(ARGS)

# Each is a config. DATA is a folder of the public files, laid out as configs/public.yaml says. Its methods may run
# the command `twovrp`.
$(STUDIES): benchmark-%: .venv-peers/ready
	$(PEERS)/python -m benchmarks.inputs
	PATH="$(abspath $(PEERS)):$$PATH" twovrp bench configs/$*.yaml $(if $(DATA),--data "$(DATA)") $(ARGS)

reproduce: .venv-demo/ready
	$(DEMO)/twovrp bench configs/bassetto.yaml $(ARGS)
	$(DEMO)/twovrp bench configs/kalmanson-50.yaml $(ARGS)
	$(DEMO)/twovrp bench configs/kalmanson-100.yaml $(ARGS)

variants: .venv-demo/ready
	$(DEMO)/twovrp bench configs/variants.yaml $(ARGS)

# After a change of dependencies. Needs uv, and keeps the pins that still fit unless ARGS=--upgrade.
PIN = uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --group build
pins:
	$(PIN) --all-extras --group dev --group peers $(ARGS) -o requirements/peers.txt
	$(PIN) --extra prove --extra cluster --group dev -c requirements/peers.txt -o requirements/test.txt
	$(PIN) --extra prove --extra roads --group system-tests -c requirements/peers.txt -o requirements/roads.txt
	$(PIN) -c requirements/peers.txt -o requirements/demo.txt

clean:
	rm -rf .venv-demo .venv-test .venv-peers .venv-roads build dist results/quick
