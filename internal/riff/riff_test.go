package riff

import (
	"bytes"
	"encoding/binary"
	"testing"
)

func TestLengthThatWrapped(t *testing.T) {
	const offset, stated, size = 44, 8, 44 + 1<<32 + 8
	if got := dataBytes(bytes.NewReader(make([]byte, 100)), binary.LittleEndian, offset, stated, size); got != size-offset {
		t.Errorf("%d bytes of samples, want %d", got, int64(size-offset))
	}
}
