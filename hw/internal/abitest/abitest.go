// Package abitest checks a driver's view of a C library against its real headers.
package abitest

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv" //nolint:depguard // only tests import this package
)

// ABI is what a driver assumes.
type ABI struct {
	Headers       []string // under /usr/include
	DebianPackage string
	Functions     any              // a struct of functions, each with its C name in the tag "c"
	Structs       map[string]any   // by C type; fields are tagged likewise
	Constants     map[string]int64 // by C expression
}

// A type's class is how it travels: 0 void, 1 pointer, 10+size a float, 20+size an integer.
const prelude = `
#include <cstddef>
#include <type_traits>
template <class T> constexpr int kind() {
    if constexpr (std::is_void_v<T>) return 0;
    else if constexpr (std::is_pointer_v<T>) return 1;
    else if constexpr (std::is_floating_point_v<T>) return 10 + sizeof(T);
    else return 20 + sizeof(T);
}
template <class R, class... A> constexpr unsigned __int128 shape(R (*)(A...)) {
    unsigned __int128 s = 100 + kind<R>();
    ((s = s * 100 + kind<A>()), ...);
    return s;
}
template <class... K> constexpr unsigned __int128 want(int result, K... k) {
    unsigned __int128 s = 100 + result;
    ((s = s * 100 + k), ...);
    return s;
}
`

func kind(t reflect.Type) int {
	switch {
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.String || t.Name() == "handle":
		return 1
	case t.Kind() == reflect.Float64 || t.Kind() == reflect.Float32:
		return 10 + int(t.Size())
	default:
		return 20 + int(t.Size())
	}
}

// Check has the compiler assert each signature, size, offset and constant.
func Check(t *testing.T, abi ABI) {
	t.Helper()
	compiler := testenv.Tool(t, "g++", "g++")
	var source strings.Builder
	for _, header := range abi.Headers {
		if _, err := os.Stat(filepath.Join("/usr/include", header)); err != nil {
			testenv.Missing(t, header, abi.DebianPackage)
		}
		fmt.Fprintf(&source, "#include <%s>\n", header)
	}
	source.WriteString(prelude)
	assert := func(format string, args ...any) { fmt.Fprintf(&source, "static_assert("+format+");\n", args...) }
	for function := range reflect.TypeOf(abi.Functions).Fields() {
		kinds := "0"
		if function.Type.NumOut() > 0 {
			kinds = fmt.Sprint(kind(function.Type.Out(0)))
		}
		for in := range function.Type.Ins() {
			kinds += fmt.Sprint(", ", kind(in))
		}
		assert("shape(%s) == want(%s)", function.Tag.Get("c"), kinds)
	}
	for name, value := range abi.Structs {
		layout := reflect.TypeOf(value)
		assert("sizeof(%s) == %d", name, layout.Size())
		if layout.Kind() != reflect.Struct {
			continue
		}
		for field := range layout.Fields() {
			assert("offsetof(%s, %s) == %d && sizeof(((%[1]s *)0)->%[2]s) == %[4]d", name, field.Tag.Get("c"), field.Offset, field.Type.Size())
		}
	}
	for expression, value := range abi.Constants {
		assert("(long long)(%s) == %dLL", expression, value)
	}
	file := filepath.Join(t.TempDir(), "abi.cpp")
	if err := os.WriteFile(file, []byte(source.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	testenv.Run(t, compiler, "-std=gnu++17", "-fsyntax-only", file)
}
