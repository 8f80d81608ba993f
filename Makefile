GOLANGCI_LINT ?= golangci-lint
# A shared cache replays findings under another checkout's paths, which the exclusions then miss.
export GOLANGCI_LINT_CACHE ?= $(CURDIR)/bin/.lint-cache
FUZZTIME ?= 2m

# The latest tag and what has come since, or with no tag the commit alone, in a form that Debian takes too.
VERSION ?= $(shell { git describe --tags --match 'v[0-9]*' --dirty=.dirty 2>/dev/null || \
	git describe --always --exclude '*' --dirty=.dirty 2>/dev/null | sed 's/^/0.0.0+/'; } | sed 's/^v//; s/-/+/; s/-/./g')
TAGS := $(shell pkg-config --exists portaudio-2.0 2>/dev/null && echo portaudio)
LINT_TAGS ?= $(TAGS)
FLAGS := -tags '$(TAGS)' -ldflags '-X main.stampedVersion=$(VERSION)'

.PHONY: build run install test test-arm64 lint generate bench soak overload faults fuzz race ordinary-input dist dist-check

build: ## the program, as bin/cdma1x, with the sound card if PortAudio is there
	go build $(FLAGS) -o bin/cdma1x ./cmd/cdma1x

run: ## a cell on the virtual air
	go run $(FLAGS) ./cmd/cdma1x run

install: ## into Go's bin folder
	go install $(FLAGS) ./cmd/cdma1x

test:
	go test -tags '$(TAGS)' ./...

# The long statistical tests are left out, since they are slow under emulation.
test-arm64: ## the NEON kernels under qemu, and their encodings against LLVM's assembler
	GOARCH=arm64 go test -vet=off -exec qemu-aarch64-static -skip 'TestNoiseIsGaussian|TestNoiseIsUncorrelated|TestNoiseSeldom|TestNoDrift|TestFrameErrorRate' \
		$$(git ls-files '*_arm64.s' | xargs dirname | sed 's|^|./|' | sort -u) ./sdr/isa
	cd internal/asmgen && go test ./neon

lint: ## formatting, types (for arm64 too) and the import rules
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt -w on: $$unformatted"; exit 1; }
	go vet -tags '$(LINT_TAGS)' ./...
	cd internal/dashboard && npm ci --silent --no-audit --no-fund && npm run --silent check
	GOARCH=arm64 go vet ./sdr/... ./phy/...
	cd internal/asmgen && go vet ./...
	$(GOLANGCI_LINT) run --build-tags '$(LINT_TAGS)' ./...
	cd internal/asmgen && $(GOLANGCI_LINT) run ./...

generate: ## the assembly kernels, which are committed
	cd internal/asmgen && go generate ./...

bench: ## `cdma1x bench` with the peers, which need the libraries that docs/performance.md names
	go run -tags peers ./cmd/cdma1x bench $(BENCH)

soak: ## two hours of air time above the PHY, and ten minutes over IQ
	go test -v -timeout 1h ./internal/cell -run Soak -soak

overload: ## ten and a hundred times the usual load
	go test -v ./... -run Overload

faults: ## 200 kills, bad disks, busy ports, clock jumps and unusable databases
	go test -v -timeout 30m ./cmd/cdma1x -run 'Kills|Disk|KeepsItsState' -kills 200
	go test -v ./internal/cell ./internal/store -run 'HostsClock|Unusable|ReleasedFormat'

fuzz: ## every parser, for FUZZTIME each
	@git grep --untracked -o '^func Fuzz[A-Za-z0-9]*' -- '*_test.go' | sed 's/:func / /' | while read -r file target; do \
		echo "$$file: $$target"; \
		go test "./$$(dirname "$$file")" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x </dev/null || exit; \
	done

ordinary-input: ## files as Windows and spreadsheets save them, and pasted hex
	go test -v ./cmd/cdma1x ./internal/textfile ./internal/transfer ./internal/table ./sdr/recording -run 'Ordinary|HoweverItWasSaved|EveryWayOfSaving'

# The PortAudio binding hands C a number as a pointer, which the pointer checks take for a fault.
race:
	go test -race -gcflags=github.com/gordonklaus/portaudio=-d=checkptr=0 -timeout 2h -tags '$(TAGS)' ./...

dist: ## archives and Debian packages, in dist/
	packaging/dist $(VERSION) dist

dist-check: dist ## registers a handset from the Debian package, and from a clone's install
	packaging/check dist/cdma1x_$(VERSION)_$$(dpkg --print-architecture).deb
