#!/usr/bin/env bash
# Builds morasim, installs CRRM beside it, and measures the ratios of docs/performance.md.
# Name comparisons to make only those: benches/ratios.sh crrm
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release --locked
python3 -m venv target/crrm-venv
target/crrm-venv/bin/pip install --quiet CRRM==2.0.2 scipy
exec target/crrm-venv/bin/python benches/ratios.py target/release/morasim "$@"
