#!/usr/bin/env bash
# Runs the benchmarks of bench/ with the given arguments. The peers are installed into a cache on first use.
set -euo pipefail
cd "$(dirname "$0")/.."

venv=${XDG_CACHE_HOME:-$HOME/.cache}/holespan/peers
if [[ " $* " == *" peers "* ]] && ! cmp -s bench/requirements.txt "$venv/requirements.txt"; then
	python3 -m venv "$venv"
	"$venv/bin/pip" install --quiet --no-deps --requirement bench/requirements.txt
	cp bench/requirements.txt "$venv"
fi
go run ./bench -python "$venv/bin/python" "$@"
