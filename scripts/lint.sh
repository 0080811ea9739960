#!/usr/bin/env bash
# Lints all Go and Python code, with pinned linters that are installed into a cache on first use.
set -euo pipefail
cd "$(dirname "$0")/.."

golangci=v2.15.0 ruff=0.17.8 mypy=2.5.0
tools=${XDG_CACHE_HOME:-$HOME/.cache}/holespan/lint-$golangci-$ruff-$mypy
if [[ ! -f $tools/ready ]]; then
	python3 -m venv "$tools"
	"$tools/bin/pip" install --quiet "ruff==$ruff" "mypy==$mypy"
	GOBIN=$tools/bin go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$golangci"
	touch "$tools/ready"
fi

go vet ./...
"$tools/bin/golangci-lint" run ./...
"$tools/bin/ruff" check .
"$tools/bin/mypy" --config-file bench/pyproject.toml bench
