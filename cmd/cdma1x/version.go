package main

import "runtime/debug"

// stampedVersion is set by the Makefile, from git.
var stampedVersion string

// version returns what was built: the Makefile's word, or else the Go tool's.
func version() string {
	if stampedVersion != "" {
		return stampedVersion
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "unknown (built with no version control information)"
}
