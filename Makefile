export CGO_ENABLED := 0

.DEFAULT_GOAL := help
.PHONY: help build

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

build: ## Build bin/holespan
	go build -o bin/holespan ./cmd/holespan
