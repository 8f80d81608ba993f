package zmq

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// This file is as much of ZMTP 3.0 (rfc.zeromq.org/spec/23) as one REQ or REP
// peer needs. Samples pass through fixed buffers, whatever size a frame claims.

const (
	flagMore    = 1
	flagLong    = 2
	flagCommand = 4

	greetingBytes = 64
	maxSmallFrame = 1024 // a command, a request or a part of an envelope
)

var errNotZeroMQ = errors.New("the peer does not speak ZeroMQ 4 with no security")

type wire struct {
	in      *bufio.Reader
	out     *bufio.Writer
	scratch [maxSmallFrame]byte
}

func newWire(stream io.ReadWriter) *wire {
	return &wire{in: bufio.NewReader(stream), out: bufio.NewWriter(stream)}
}

// greet introduces a socket of one type to a peer that must be of the other.
func (w *wire) greet(own, other string) error {
	var greeting [greetingBytes]byte
	greeting[0], greeting[9], greeting[10] = 0xFF, 0x7F, 3
	copy(greeting[12:], "NULL")
	_, _ = w.out.Write(greeting[:]) // Flush reports it
	if err := w.out.Flush(); err != nil {
		return err
	}
	if _, err := io.ReadFull(w.in, greeting[:]); err != nil {
		return err
	}
	if greeting[0] != 0xFF || greeting[9]&1 == 0 || greeting[10] < 3 || string(greeting[12:17]) != "NULL\x00" {
		return errNotZeroMQ
	}
	const socketType = "\x0bSocket-Type\x00\x00\x00\x03"
	w.write(flagCommand, []byte("\x05READY"+socketType+own))
	if err := w.out.Flush(); err != nil {
		return err
	}
	flags, size, err := w.header()
	if err != nil {
		return err
	}
	ready, err := w.small(size)
	switch {
	case err != nil:
		return err
	case flags&flagCommand == 0 || !bytes.HasPrefix(ready, []byte("\x05READY")):
		return errNotZeroMQ
	case !bytes.Contains(ready, []byte(socketType+other)):
		return fmt.Errorf("the peer's socket is not of type %s", other)
	}
	return nil
}

func (w *wire) write(flags byte, body []byte) {
	head := w.out.AvailableBuffer()
	if len(body) > 255 {
		head = binary.BigEndian.AppendUint64(append(head, flags|flagLong), uint64(len(body)))
	} else {
		head = append(head, flags, byte(len(body)))
	}
	_, _ = w.out.Write(head) // Flush reports these
	_, _ = w.out.Write(body)
}

// send writes a request or a reply.
func (w *wire) send(body []byte) error {
	w.write(flagMore, nil)
	w.write(0, body)
	return w.out.Flush()
}

func (w *wire) header() (flags byte, size uint64, err error) {
	head := w.scratch[:9]
	if _, err := io.ReadFull(w.in, head[:2]); err != nil || head[0]&flagLong == 0 {
		return head[0], uint64(head[1]), err
	}
	_, err = io.ReadFull(w.in, head[2:])
	return head[0], binary.BigEndian.Uint64(head[1:]), err
}

func (w *wire) small(size uint64) ([]byte, error) {
	if size > maxSmallFrame {
		return nil, fmt.Errorf("the peer sent %d bytes where at most %d are expected", size, maxSmallFrame)
	}
	_, err := io.ReadFull(w.in, w.scratch[:size])
	return w.scratch[:size], err
}

// next reads up to the body of a request or a reply, and returns its size.
func (w *wire) next() (uint64, error) {
	for delimited := false; ; {
		flags, size, err := w.header()
		switch {
		case err != nil:
			return 0, err
		case flags&flagCommand != 0:
			if _, err := w.small(size); err != nil {
				return 0, err
			}
		case !delimited && flags&flagMore != 0 && size == 0:
			delimited = true
		case delimited && flags&flagMore == 0:
			return size, nil
		default:
			return 0, errors.New("the peer sent a message that is not of one part")
		}
	}
}
