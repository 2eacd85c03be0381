#!/usr/bin/env bash
# Builds the command and the Python package, installs mobile-env beside them, and measures the
# ratios of docs/performance.md. Name some to make only those: benches/python_ratios.sh single
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release --locked
python3 -m venv target/mobile-env-venv
target/mobile-env-venv/bin/pip install --quiet . mobile-env==2.1.0
exec target/mobile-env-venv/bin/python benches/python_ratios.py target/release/morasim "$@"
