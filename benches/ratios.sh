#!/usr/bin/env bash
# Builds morasim, installs its peers beside it, and measures the ratios of docs/performance.md.
# Name comparisons to make only those: benches/ratios.sh crrm
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release --locked
python3 -m venv target/peers-venv
target/peers-venv/bin/pip install --quiet CRRM==2.0.2 handoverlab==2.8.0 numba scipy
exec target/peers-venv/bin/python benches/ratios.py target/release/morasim "$@"
