# Everything but test-system and lint needs only Go, make and Python's pip.

PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
DIST := dist
SHOP_TABLES := presses changeovers shifts downtime moulds
# What the manual links to or runs outside docs and testdata, and so an archive holds too.
CITED := formulations/testdata model/format/testdata/instance-v2.json model/certificate/python/*.py benchmarks/peers/*.py benchmarks/peers/requirements.txt
SHA256 = $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

.PHONY: build highs demo test test-system lint api dist $(PLATFORMS:%=dist-%) clean

build:
	go build -o bin/ ./cmd/takt

highs: build
	@bin/takt highs 2>/dev/null || bin/takt highs install

demo: highs
	bin/takt solve testdata/press-shop/jobs.csv $(SHOP_TABLES:%=--with testdata/press-shop/%.csv) --quiet -o bin/shop.html
	bin/takt solve testdata/jobs.csv --machines 2 -o bin/plan.html
	bin/takt bounds testdata/jobs.csv --machines 2 -o bin/bounds.html

test: highs
	go test ./...

# Needs a C compiler for the race detector, and the packages that .ci/run installs.
# Left alone, the detector makes each of the tests' many processes sleep for a second.
test-system: highs
	GORACE=atexit_sleep_ms=0 go test -race -short -tags system ./...
	cd benchmarks/peers && python3 -m pytest -q

# Needs golangci-lint, ruff, mypy and the packages of benchmarks/peers.
lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags system ./...
	golangci-lint run ./...
	cd benchmarks/peers && ruff check && mypy
	cd model/certificate/python && ruff check && mypy

# Adds new names, flags and JSON fields to docs/api.txt. It removes nothing.
api: highs
	go test ./cmd/cli -count=1 -run TestTheAPIIsAsRecorded -record-api

dist: $(PLATFORMS:%=dist-%)
	cd $(DIST) && $(SHA256) takt-$(VERSION)-* > SHA256SUMS
	@echo "Built for $(PLATFORMS). They are compiled only: make test-system installs and runs this machine's."

$(PLATFORMS:%=dist-%): NAME = takt-$(VERSION)-$*
$(PLATFORMS:%=dist-%): GO = CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) go
$(PLATFORMS:%=dist-%): dist-%:
	rm -rf $(DIST)/$(NAME) $(DIST)/$(NAME).*
	mkdir -p $(DIST)/$(NAME)
	$(GO) build -trimpath -ldflags='-s -w -X github.com/takt-solver/takt/cmd/cli.archiveVersion=$(VERSION)' -o $(DIST)/$(NAME)/ ./cmd/takt
	cp -R LICENSE $(wildcard README.md) docs testdata $(DIST)/$(NAME)
	tar -cf - $(CITED) | tar -xf - -C $(DIST)/$(NAME)
	{ echo "Go $$(go env GOROOT)"; $(GO) list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/takt; } | sort -u | \
		while read -r module folder; do \
			printf '\n==== %s ====\n\n' "$$module"; \
			find "$$folder/" -maxdepth 2 -type f \( -iname 'licen[sc]e*' -o -name 'NOTICE*' -o -iname 'ftl.txt' \) ! -name '*.go' -exec cat {} +; \
		done > $(DIST)/$(NAME)/THIRD-PARTY-LICENSES
	cd $(DIST) && $(if $(filter windows-%,$*),python3 -m zipfile -c $(NAME).zip,tar -czf $(NAME).tar.gz) $(NAME)
	rm -rf $(DIST)/$(NAME)

clean:
	rm -rf bin $(DIST)
