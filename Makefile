GOLANGCI_LINT ?= golangci-lint

.PHONY: build run test lint bench install generate

build: ## the program, as bin/cdma1x
	go build -o bin/cdma1x ./cmd/cdma1x

run: ## a cell on the virtual air
	go run ./cmd/cdma1x run

test:
	go test ./...

lint: ## formatting, types (for arm64 too) and the import rules
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt -w on: $$unformatted"; exit 1; }
	go vet ./...
	GOARCH=arm64 go vet ./sdr/... ./phy/...
	cd internal/asmgen && go vet ./...
	$(GOLANGCI_LINT) run ./...
	cd internal/asmgen && $(GOLANGCI_LINT) run ./...

bench: ## the kernels, modulators and receivers
	go test -run '^$$' -bench . -benchmem -p 1 ./...

install: ## into Go's bin folder
	go install ./cmd/cdma1x

generate: ## the assembly kernels, which are committed
	cd internal/asmgen && go generate ./...
