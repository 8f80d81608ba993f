version: "2"

run:
  timeout: 10m
  allow-parallel-runners: true

formatters:
  enable: [gofmt]

linters:
  default: standard
  enable: [depguard, errorlint, gocritic, intrange, nilerr, revive, unconvert, unparam, wastedassign]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # The import rules of docs/architecture.md. In lax mode an allowed prefix outranks the denied one.
    depguard:
      rules:
        sdr:
          files: ["${base-path}/sdr/**", "!$test"]
          list-mode: lax
          deny: &project [{pkg: github.com/cdma1x/cdma1x, desc: "this layer may not import that one"}]
          allow: [github.com/cdma1x/cdma1x/sdr, github.com/cdma1x/cdma1x/internal/riff]
        hw:
          files: ["${base-path}/hw/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [github.com/cdma1x/cdma1x/sdr, github.com/cdma1x/cdma1x/hw]
        phy:
          files: ["${base-path}/phy/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [github.com/cdma1x/cdma1x/sdr, github.com/cdma1x/cdma1x/phy]
        l3:
          files: ["${base-path}/l3/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [github.com/cdma1x/cdma1x/l3, github.com/cdma1x/cdma1x/internal/layout]
        mac:
          files: ["${base-path}/mac/**", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/cdma1x/cdma1x/mac
            - github.com/cdma1x/cdma1x/l3
            - github.com/cdma1x/cdma1x/phy
            - github.com/cdma1x/cdma1x/internal/layout
        bsc:
          files: ["${base-path}/bsc/**", "${base-path}/internal/abis/**", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/cdma1x/cdma1x/bsc
            - github.com/cdma1x/cdma1x/mac
            - github.com/cdma1x/cdma1x/l3
            - github.com/cdma1x/cdma1x/phy
            - github.com/cdma1x/cdma1x/msc/a1
            - github.com/cdma1x/cdma1x/internal/abis
            - github.com/cdma1x/cdma1x/internal/event
            - github.com/cdma1x/cdma1x/internal/task
        msc:
          files: ["${base-path}/msc/**", "${base-path}/internal/site/**", "${base-path}/internal/store/**", "!$test"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/cdma1x/cdma1x/msc
            - github.com/cdma1x/cdma1x/l3
            - github.com/cdma1x/cdma1x/internal/site
            - github.com/cdma1x/cdma1x/internal/store
            - github.com/cdma1x/cdma1x/internal/event
            - github.com/cdma1x/cdma1x/internal/task
        leaves:
          files: ["${base-path}/internal/event/**", "${base-path}/internal/task/**", "${base-path}/internal/layout/**", "${base-path}/internal/riff/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [github.com/cdma1x/cdma1x/l3/ident]

  exclusions:
    rules:
      # avo is a language of its own, written to read like assembly.
      - {path: internal/asmgen/, linters: [revive, staticcheck], text: dot imports}
      # A struct that mirrors one of C keeps every field, whether or not we read it.
      - {path: ^hw/, linters: [unused], source: '`c:"'}

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
