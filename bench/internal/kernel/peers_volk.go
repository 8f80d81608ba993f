//go:build peers

package kernel

/*
#cgo LDFLAGS: -lvolk
#include <stdbool.h>
#include <volk/volk.h>
#include <volk/volk_prefs.h>

// With a name these call that kernel, which VOLK looks up each time. With none they call its profile's choice.

static void real_dot(lv_32fc_t *out, lv_32fc_t *x, float *taps, int n, const char *name) {
	if (name) volk_32fc_32f_dot_prod_32fc_manual(out, x, taps, n, name);
	else volk_32fc_32f_dot_prod_32fc_u(out, x, taps, n);
}
static void polyphase(int times, lv_32fc_t *out, lv_32fc_t *x, int inputs, float *taps, int phases, int n, const char *name) {
	while (times--)
		for (int i = 0; i < inputs; i++)
			for (int phase = 0; phase < phases; phase++) real_dot(out + i * phases + phase, x + i, taps + phase * n, n, name);
}
static void volk_multiply(int times, lv_32fc_t *out, lv_32fc_t *x, lv_32fc_t *y, int n, const char *name) {
	while (times--)
		if (name) volk_32fc_x2_multiply_32fc_manual(out, x, y, n, name);
		else volk_32fc_x2_multiply_32fc_a(out, x, y, n);
}
static void volk_dot(int times, lv_32fc_t *out, lv_32fc_t *x, lv_32fc_t *y, int n, const char *name) {
	while (times--)
		if (name) volk_32fc_x2_dot_prod_32fc_manual(out, x, y, n, name);
		else volk_32fc_x2_dot_prod_32fc_a(out, x, y, n);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"unsafe"

	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
)

// volkTask is one of our kernels, done with one of VOLK's.
type volkTask struct {
	kernel   string
	describe func() C.volk_func_desc_t
	aligned  bool
	prepare  func(v vectors, name *C.char) stopwatch.Repeater
}

func volkSamples(samples []complex64) *C.lv_32fc_t { return (*C.lv_32fc_t)(&samples[0]) }

var (
	volkFIR, volkInterpolate = volkFilter(1), volkFilter(4)

	volkMultiply = volkTask{
		"volk_32fc_x2_multiply_32fc", func() C.volk_func_desc_t { return C.volk_32fc_x2_multiply_32fc_get_func_desc() }, true,
		func(v vectors, name *C.char) stopwatch.Repeater {
			return func(times int) {
				C.volk_multiply(C.int(times), volkSamples(v.out), volkSamples(v.x), volkSamples(v.y), length, name)
			}
		},
	}
	volkDot = volkTask{
		"volk_32fc_x2_dot_prod_32fc", func() C.volk_func_desc_t { return C.volk_32fc_x2_dot_prod_32fc_get_func_desc() }, true,
		func(v vectors, name *C.char) stopwatch.Repeater {
			return func(times int) {
				C.volk_dot(C.int(times), volkSamples(v.out), volkSamples(v.x), volkSamples(v.y), length, name)
			}
		},
	}
)

// volkFilter takes a dot product for each output, as VOLK has no filter. It is spared keeping a delay line.
func volkFilter(phases int) volkTask {
	return volkTask{
		"volk_32fc_32f_dot_prod_32fc", func() C.volk_func_desc_t { return C.volk_32fc_32f_dot_prod_32fc_get_func_desc() }, false,
		func(v vectors, name *C.char) stopwatch.Repeater {
			n, x := len(v.taps)/phases, v.x[:length/phases]
			window, taps := slices.Concat(x[len(x)-n+1:], x), make([]C.float, len(v.taps))
			for k, tap := range v.taps {
				taps[k%phases*n+n-1-k/phases] = C.float(tap)
			}
			return func(times int) {
				C.polyphase(C.int(times), volkSamples(v.out), volkSamples(window), C.int(len(x)), &taps[0], C.int(phases), C.int(n), name)
			}
		},
	}
}

// byName enters each of VOLK's kernels that this processor runs.
func (t volkTask) byName(v vectors) (choices []entrant) {
	description := t.describe()
	aligned := unsafe.Slice(description.impl_alignment, description.n_impls)
	for n, name := range unsafe.Slice(description.impl_names, description.n_impls) {
		if t.aligned || !bool(aligned[n]) {
			choices = append(choices, entrant{name: "volk", peer: true, note: C.GoString(name), run: t.prepare(v, name)})
		}
	}
	return choices
}

// volkProfile does as volk_profile does, at our lengths, and returns its choices. VOLK reads its profile only once.
var volkProfile = sync.OnceValues(func() (chosen map[string]string, err error) {
	folder, err := os.MkdirTemp("", "cdma1x-volk")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	v, tasks := newVectors(), []volkTask{volkFIR, volkMultiply, volkDot}
	chosen = map[string]string{}
	var profile []byte
	for _, t := range tasks {
		chosen[t.kernel] = fastest(t.byName(v)).note
		profile = fmt.Appendf(profile, "%s %s %[2]s\n", t.kernel, chosen[t.kernel])
	}
	if err := os.Setenv("VOLK_CONFIGPATH", folder); err != nil {
		return nil, err
	}
	var buffer [512]C.char
	C.volk_get_config_path(&buffer[0], false)
	path := C.GoString(&buffer[0])
	if inside, err := filepath.Rel(folder, path); err != nil || !filepath.IsLocal(inside) {
		return nil, fmt.Errorf("VOLK keeps its profile in %s, and not in VOLK_CONFIGPATH", path)
	}
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, profile, 0o600)); err != nil {
		return nil, err
	}
	for _, t := range tasks {
		t.prepare(v, nil)(1)
	}
	return chosen, nil
})

func (p *peers) volk(t volkTask, v vectors) entrant {
	chosen, err := volkProfile()
	p.err = errors.Join(p.err, err)
	return fastest(append(t.byName(v), entrant{name: "volk", peer: true, note: chosen[t.kernel], run: t.prepare(v, nil)}))
}
