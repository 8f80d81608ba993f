//go:build unix

package isatest

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Fence hands out memory that touches a page which may be neither read nor written.
type Fence struct {
	t      *testing.T
	after  bool // which side the page is on
	mapped [][]byte
}

// Fenced fails the test if f, on any set, reads or writes outside the memory that
// it takes from the fence. Assembly checks no bounds, and a stray read changes no result.
func Fenced(t *testing.T, f func(*Fence)) {
	Each(t, func(t *testing.T) {
		for _, after := range []bool{false, true} {
			if fault := (&Fence{t: t, after: after}).run(f); fault != "" {
				t.Errorf("memory was touched out of bounds (past the end: %t):\n%s", after, fault)
			}
		}
	})
}

// run returns the stack at a fault, if there is one.
func (f *Fence) run(body func(*Fence)) (fault string) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		for _, pages := range f.mapped {
			f.check(unix.Munmap(pages))
		}
		cause := recover()
		if _, isFault := cause.(interface{ Addr() uintptr }); isFault {
			fault = string(debug.Stack())
		} else if cause != nil {
			panic(cause)
		}
	}()
	body(f)
	return ""
}

func (f *Fence) check(err error) {
	if err != nil {
		f.t.Fatal(err)
	}
}

// Make returns n zeros against the fence. T holds no pointers.
func Make[T any](f *Fence, n int) []T {
	page, size := os.Getpagesize(), n*int(unsafe.Sizeof(*new(T)))
	usable := (size + page - 1) / page * page
	pages, err := unix.Mmap(-1, 0, page+usable+page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	f.check(err)
	f.mapped = append(f.mapped, pages)
	if usable > 0 {
		f.check(unix.Mprotect(pages[page:][:usable], unix.PROT_READ|unix.PROT_WRITE))
	}
	start := page
	if f.after {
		start += usable - size
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&pages[start])), n)
}

// New returns one zero against the fence.
func New[T any](f *Fence) *T { return &Make[T](f, 1)[0] }
