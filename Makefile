BUILD_PACKAGES = g++ cmake ninja-build libhwy-dev libfmt-dev libcli11-dev \
	nlohmann-json3-dev zlib1g-dev libpng-dev libfreetype-dev fonts-dejavu-core
TEST_PACKAGES = libgtest-dev librapidcheck-dev libbenchmark-dev python3-dev python3-venv lammps
PEER_PACKAGES = libopenblas-dev libeigen3-dev libsuitesparse-dev libmetis-dev
LINT_PACKAGES = clang clang-format clang-tidy $(PEER_PACKAGES)
SOURCES = $(shell find include src cli python tests bench examples -name '*.[ch]pp')
PYTHON = PYTHONPATH=build/python MPLBACKEND=Agg .venv/bin/python
FUZZ_SECONDS = 120
SWEEP_FIRST = 0
SWEEP_CASES = plain:2000 walls:300 conduction:300 bodies:300 container:300 typed:1000
ORACLE = OPENBLAS_NUM_THREADS=1 .venv/bin/python tests/oracle/oracle.py
WHEEL_PYTHON = python3

.PHONY: build command demo test develop sanitize lint format sweep bench bench-libraries paper examples fuzz wheel versions clean

build: command
	cmake --build build --target peanut_shared

command:
	@scripts/install-packages $(BUILD_PACKAGES)
	cmake --preset release
	cmake --build build --target peanut_cli

demo: command
	build/peanut generate packing --count 10000 --fraction 0.65 --min-gap 1e-3 --seed 1 -o build/disks.csv
	build/peanut mobility build/disks.csv --torque 1 -o build/motion.csv --plot build/motion.png
	@echo "The velocities are in build/motion.csv, and a picture is in build/motion.png."

test: develop
	ctest --test-dir build --output-on-failure
	$(PYTHON) -m pytest -q

# Everything: the program, the tests, the benchmarks and the Python package.
develop: .venv/ready
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	cmake --preset develop
	cmake --build build

.venv/ready: requirements-dev.txt
	@scripts/install-packages $(TEST_PACKAGES)
	python3 -m venv .venv
	.venv/bin/pip install -q -r requirements-dev.txt
	touch $@

sanitize:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	cmake --preset sanitize
	cmake --build build-sanitize --target small_tests sweep peanut_cli
	build-sanitize/tests/small_tests --gtest_brief=1
	tests/command_tour.sh $(CURDIR)/build-sanitize/peanut
	build-sanitize/tests/sweep 40 0 typed > /dev/null
	cmake --preset sanitize-threads
	cmake --build build-sanitize-threads --target small_tests
	build-sanitize-threads/tests/small_tests --gtest_brief=1 --gtest_filter='Tasks.*:Threads.*'

lint: develop
	@scripts/install-packages $(LINT_PACKAGES)
	clang-format --dry-run --Werror $(SOURCES)
	.venv/bin/ruff format --check .
	.venv/bin/ruff check .
	.venv/bin/mypy
	.venv/bin/python scripts/tidy.py $(filter %.cpp,$(SOURCES))

format: .venv/ready
	clang-format -i $(SOURCES)
	.venv/bin/ruff format .

# Every family runs, and any that fails then fails the target.
sweep: develop
	rm -f build/sweep-*.csv
	failed=0; for cases in $(SWEEP_CASES); do family=$${cases%:*}; \
		build/tests/sweep $${cases#*:} $(SWEEP_FIRST) $$family --oracle "$(ORACLE)" \
			> build/sweep-$$family.csv || failed=1; \
	done; exit $$failed
	$(PYTHON) bench/sweep_figure.py build/sweep.png build/sweep-*.csv

# FMM2D=/path/to/libfmm2d.so also times the peer. BENCH_FLAGS=--help lists the parts.
bench: develop
	$(PYTHON) bench/run.py $(if $(FMM2D),--fmm2d $(FMM2D)) $(BENCH_FLAGS)

bench-libraries: develop
	@scripts/install-packages $(PEER_PACKAGES)
	cmake --build build --target libraries
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 build/bench/libraries

paper: develop
	$(PYTHON) bench/paper.py docs/figures $(PAPER_FLAGS)

examples: develop
	for example in examples/[a-z]*.py; do $(PYTHON) $$example build/examples || exit 1; done

fuzz:
	@scripts/install-packages $(BUILD_PACKAGES) $(LINT_PACKAGES) libclang-rt-dev
	cmake --preset fuzz -DPEANUT_FUZZ_SECONDS=$(FUZZ_SECONDS)
	cmake --build build-fuzz --target fuzz

# auditwheel copies into the wheel every library that a bare system may lack.
wheel:
	@scripts/install-packages $(BUILD_PACKAGES) python3-dev python3-venv
	$(WHEEL_PYTHON) -m venv --clear build-wheel
	build-wheel/bin/pip install -q auditwheel patchelf
	build-wheel/bin/pip wheel --no-deps -w build-wheel/raw .
	PATH="$(CURDIR)/build-wheel/bin:$$PATH" auditwheel repair -w dist build-wheel/raw/*.whl

# Needs micromamba. The lowest end also needs Debian 12.
versions:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	scripts/test-versions lowest
	scripts/test-versions current

clean:
	rm -rf build build-* dist
