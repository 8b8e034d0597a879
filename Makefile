# Every target sets up what it needs in .venv. Only Python 3.11 or newer and make have to be there first.
# pyQuil does not install on 3.13, so an interpreter that can have it comes first. Choose another with PYTHON=.
FITS = import sys, ensurepip; sys.exit(not (3, 11) <= sys.version_info < (3, 13))
PYTHON ?= $(shell for p in python3 python3.12 python3.11; do $$p -c '$(FITS)' 2>/dev/null && echo $$p && exit; done; echo python3)
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1

.PHONY: figures test pages ratchet lab docs serve browse bench readme export outputs lock

figures: .venv/.base
	$(BIN)/fsvff figures $(ARGS)
	$(if $(ARGS),,$(BIN)/python -m docs.readme)

test: .venv/.dev
	$(BIN)/python .ci/check.py

pages: .venv/.dev
	$(ONE_THREAD) $(BIN)/python .ci/installed.py --every-page
	$(ONE_THREAD) MPLBACKEND=Agg $(BIN)/nbdev_test nbs/tests/09_examples.ipynb --flags notest

ratchet: .venv/.dev
	$(ONE_THREAD) $(BIN)/python -m benchmarks.ratchet $(ARGS)

lab: .venv/.dev
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/nbs/00_tutorial.ipynb

docs: .venv/.dev
	@command -v quarto >/dev/null || { echo "The site needs Quarto. Get it from https://quarto.org/docs/get-started/, \
	by $(BIN)/nbdev-install-quarto (which asks for root), or by: conda install -c conda-forge quarto"; exit 1; }
	QUARTO_PYTHON=$(CURDIR)/$(BIN)/python $(BIN)/nbdev-docs
	@echo "The site is in site/. Its search needs a server, so read it with: make serve"

site/index.html:
	$(MAKE) docs

serve: site/index.html
	@echo "Open http://127.0.0.1:$(PORT)/ and stop with Ctrl-C."
	$(PYTHON) -m http.server $(PORT) --bind 127.0.0.1 --directory site

browse: .venv/.dev site/index.html
	$(INSTALL) -p .venv playwright
	$(BIN)/python .ci/browse.py

bench: .venv/.dev .venv-peers/.ready
	$(ONE_THREAD) .venv-peers/bin/python -m benchmarks.speed
	$(ONE_THREAD) .venv-peers/bin/python -m benchmarks.chains
	$(BIN)/python -m benchmarks.search
	$(ONE_THREAD) $(BIN)/python -m benchmarks.looser
	$(ONE_THREAD) $(BIN)/python -m benchmarks.horizons
	$(ONE_THREAD) .venv-peers/bin/python -m benchmarks.observables
	$(ONE_THREAD) $(BIN)/python -m benchmarks.chips
	$(ONE_THREAD) $(BIN)/python -m benchmarks.faults
	$(ONE_THREAD) $(BIN)/python -m benchmarks.evidence
	$(ONE_THREAD) $(BIN)/python -m benchmarks.spectra
	$(ONE_THREAD) $(BIN)/python -m benchmarks.curves
	$(ONE_THREAD) $(BIN)/python -m benchmarks.ensembles
	$(ONE_THREAD) .venv-peers/bin/python -m benchmarks.cycles
	$(BIN)/python -m benchmarks.readers
	$(ONE_THREAD) $(BIN)/python -m benchmarks.drawn_circuits
	$(ONE_THREAD) $(BIN)/python -m benchmarks.calibration
	$(ONE_THREAD) $(BIN)/python -m benchmarks.limits
	$(BIN)/python -m benchmarks.energies
	$(BIN)/python -m benchmarks.methods
	$(BIN)/python -m benchmarks.devices
	$(BIN)/python -m benchmarks.training
	$(ONE_THREAD) $(BIN)/python -m benchmarks.wide_echo
	$(ONE_THREAD) $(BIN)/python -m benchmarks.fitted
	$(ONE_THREAD) .venv-peers/bin/python -m benchmarks.beside_aqc published
	$(ONE_THREAD) $(BIN)/python -m benchmarks.beside_aqc neutron
	$(ONE_THREAD) $(BIN)/python -m benchmarks.lattices large forced kicked any_state
	$(ONE_THREAD) .venv-peers/bin/python -m benchmarks.lattices rqcopt
	$(MAKE) readme

readme: .venv/.dev
	$(BIN)/python -m benchmarks.report
	$(BIN)/python -m docs.readme

export: .venv/.dev
	$(BIN)/python .ci/book.py parameters
	$(BIN)/ruff format --quiet nbs figures
	$(BIN)/nbdev-clean --fname nbs
	$(BIN)/nbdev-export

outputs: export
	$(ONE_THREAD) $(BIN)/python .ci/book.py refresh $(ARGS)

lock: $(BIN)/uv
	$(BIN)/uv pip compile --quiet pyproject.toml --universal --all-extras --group dev --no-header --no-annotate \
		--python-version 3.11 -o requirements.lock

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

.venv/.base: pyproject.toml requirements.lock | $(BIN)/uv
	$(INSTALL) -p .venv -c requirements.lock -e .
	touch $@

.venv/.dev: .venv/.base
	$(INSTALL) -p .venv -c requirements.lock -e '.[dask,quantinuum]' --group dev
	ln -sf nbdev-test $(BIN)/nbdev_test
	touch $@

# AQC-Tensor's JAX backend fails with later quimb, autoray and cotengra. They go in as a second step, because
# PennyLane pins a later autoray; only Lightning's C++ core is used, and that does not need it.
.venv-peers/.ready: pyproject.toml benchmarks/peers.txt | $(BIN)/uv
	$(PYTHON) -m venv .venv-peers
	$(INSTALL) -p .venv-peers -e . -r benchmarks/peers.txt
	$(INSTALL) -p .venv-peers quimb==1.11.2 'autoray<0.8' cotengra==0.7.5
	touch $@
