// Package dynlib loads a vendor's C library at run time, with no cgo.
package dynlib

import (
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/ebitengine/purego"

	"github.com/cdma1x/cdma1x/hw"
)

// Library finds one library. API is a struct of functions, each with its C name in the tag "c".
type Library[API any] struct {
	Stem    string // as in libuhd
	Soname  string // what the system's loader is asked for first
	Install string // what to do if it is missing

	mu     sync.Mutex
	loaded map[string]*API
}

// Load binds the library in file, or the installed one if file is empty. It is never unloaded.
func (l *Library[API]) Load(file string) (*API, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if api := l.loaded[file]; api != nil {
		return api, nil
	}
	handle, err := l.open(file)
	if err != nil {
		return nil, err
	}
	api := new(API)
	for field, value := range reflect.ValueOf(api).Elem().Fields() {
		name := field.Tag.Get("c")
		address, err := purego.Dlsym(handle, name)
		if err != nil {
			return nil, fmt.Errorf("%s has no %s, so it is too old: %s", l.Stem, name, l.Install)
		}
		purego.RegisterFunc(value.Addr().Interface(), address)
	}
	if l.loaded == nil {
		l.loaded = map[string]*API{}
	}
	l.loaded[file] = api
	return api, nil
}

func (l *Library[API]) open(file string) (uintptr, error) {
	names := []string{file}
	if file == "" {
		names = append([]string{l.Soname}, installed(l.Stem)...)
	}
	var last error
	for _, name := range names {
		handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
		if err == nil {
			return handle, nil
		}
		last = err
	}
	return 0, fmt.Errorf("%s is %w (%w): %s", l.Stem, hw.ErrNoLibrary, last, l.Install)
}

// installed lists the versions of a library in the usual folders, the newest of each folder first.
func installed(stem string) (files []string) {
	triplet := map[string]string{"amd64": "x86_64", "arm64": "aarch64"}[runtime.GOARCH] + "-linux-gnu"
	pattern := stem + ".so.*"
	if runtime.GOOS == "darwin" {
		pattern = stem + ".dylib"
	}
	for _, folder := range []string{"/usr/local/lib", "/usr/local/lib64", "/usr/lib/" + triplet, "/usr/lib64", "/usr/lib", "/opt/homebrew/lib", "/opt/local/lib"} {
		found, _ := filepath.Glob(filepath.Join(folder, pattern)) // the pattern is well formed
		slices.SortFunc(found, func(a, b string) int { return slices.Compare(version(b), version(a)) })
		files = append(files, found...)
	}
	return files
}

func version(file string) (numbers []int) {
	for part := range strings.SplitSeq(filepath.Base(file), ".") {
		var n int
		if _, err := fmt.Sscanf(part, "%d", &n); err == nil {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// Names reports whether a device string, such as "type=b200,serial=1", gives key a value.
func Names(device, key string) bool {
	for pair := range strings.SplitSeq(device, ",") {
		if name, value, _ := strings.Cut(pair, "="); strings.TrimSpace(name) == key && strings.TrimSpace(value) != "" {
			return true
		}
	}
	return false
}
