package zmq

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"
	"unsafe"

	"github.com/cdma1x/cdma1x/hw"
)

const (
	sampleBytes  = 8
	chunkSamples = 16384
	queuedChunks = 64
	// A peer has no clock to keep, and may be a slow simulation.
	patience = 5 * time.Second
)

// ErrPeerLeft is the error of a link whose other end has closed.
var ErrPeerLeft = errors.New("the ZeroMQ peer has left")

// queue passes samples between a caller and a socket's goroutine in buffers that go round.
type queue struct{ full, free chan []complex64 }

func newQueue() queue {
	q := queue{make(chan []complex64, queuedChunks), make(chan []complex64, queuedChunks)}
	for range queuedChunks {
		q.free <- make([]complex64, chunkSamples)
	}
	return q
}

// Link is a stream of samples each way, with no timestamps. One goroutine uses it at a time.
type Link struct {
	ctx     context.Context
	fail    context.CancelCauseFunc
	workers sync.WaitGroup
	timer   *time.Timer

	in, out       queue
	chunk, unread []complex64
}

// Connect answers requests for samples at txEndpoint, and makes its own at
// rxEndpoint. It waits for a peer at both. The link fails when ctx is done.
func Connect(ctx context.Context, txEndpoint, rxEndpoint string) (*Link, error) {
	listener, err := listen(txEndpoint)
	if err != nil {
		return nil, err
	}
	l := &Link{in: newQueue(), out: newQueue(), timer: time.NewTimer(patience)}
	l.ctx, l.fail = context.WithCancelCause(ctx)
	l.closeAtEnd(listener)
	ready := make(chan struct{}, 2)
	l.run(listener.Accept, "REP", "REQ", ready, l.answer)
	l.run(func() (net.Conn, error) { return dial(l.ctx, rxEndpoint) }, "REQ", "REP", ready, l.ask)
	for range 2 {
		select {
		case <-ready:
		case <-l.ctx.Done():
			return nil, errors.Join(context.Cause(l.ctx), l.Close())
		}
	}
	return l, nil
}

func (l *Link) closeAtEnd(closer io.Closer) {
	l.workers.Go(func() {
		<-l.ctx.Done()
		_ = closer.Close()
	})
}

// run serves one socket. Its end is the end of both: the two counts of samples must start together.
func (l *Link) run(connect func() (net.Conn, error), own, other string, ready chan<- struct{}, serve func(*wire) error) {
	l.workers.Go(func() {
		conn, err := connect()
		if err == nil {
			l.closeAtEnd(conn)
			w := newWire(conn)
			if err = w.greet(own, other); err == nil {
				ready <- struct{}{}
				err = serve(w)
			}
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.As(err, new(*net.OpError)) {
			err = ErrPeerLeft
		}
		l.fail(err)
	})
}

// bytesOf returns the samples' memory. The convention is the host's byte order.
func bytesOf(samples []complex64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(samples))), len(samples)*sampleBytes)
}

// take waits for a buffer, for ever if timeout is nil.
func (l *Link) take(from <-chan []complex64, timeout <-chan time.Time) ([]complex64, error) {
	select {
	case chunk := <-from:
		return chunk, nil
	case <-timeout:
		return nil, hw.ErrTimeout
	case <-l.ctx.Done():
		return nil, context.Cause(l.ctx)
	}
}

func (l *Link) answer(w *wire) error {
	for {
		chunk, err := l.take(l.out.full, nil)
		if err != nil {
			return err
		}
		for rest := chunk; len(rest) > 0; {
			size, err := w.next()
			if err != nil {
				return err
			}
			request, err := w.small(size)
			if err != nil {
				return err
			}
			n := len(rest)
			if len(request) == 4 { // GNU Radio says how many it has room for
				n = min(n, max(int(binary.NativeEndian.Uint32(request)), 1))
			}
			if err := w.send(bytesOf(rest[:n])); err != nil {
				return err
			}
			rest = rest[n:]
		}
		l.out.free <- chunk[:chunkSamples]
	}
}

func (l *Link) ask(w *wire) error {
	request := []byte{0xFF}
	for {
		if err := w.send(request); err != nil {
			return err
		}
		size, err := w.next()
		if err != nil {
			return err
		}
		if size%sampleBytes != 0 {
			return fmt.Errorf("the peer sent %d bytes, which are not whole complex float32 samples: turn its tags off", size)
		}
		for left := size / sampleBytes; left > 0; {
			chunk, err := l.take(l.in.free, nil)
			if err != nil {
				return err
			}
			chunk = chunk[:min(left, chunkSamples)]
			if _, err := io.ReadFull(w.in, bytesOf(chunk)); err != nil {
				return err
			}
			left -= uint64(len(chunk))
			l.in.full <- chunk
		}
	}
}

// Send queues samples for the peer's requests. If the peer stops asking, the link fails.
func (l *Link) Send(samples []complex64) error {
	for len(samples) > 0 {
		l.timer.Reset(5 * patience)
		chunk, err := l.take(l.out.free, l.timer.C)
		if errors.Is(err, hw.ErrTimeout) {
			err = errors.New("the ZeroMQ peer takes no samples")
			l.fail(err)
		}
		if err != nil {
			return err
		}
		n := copy(chunk, samples)
		l.out.full <- chunk[:n]
		samples = samples[n:]
	}
	return nil
}

// Receive stores up to len(samples) of the peer's samples, and returns their
// count. After five seconds with none it returns [hw.ErrTimeout].
func (l *Link) Receive(samples []complex64) (n int, err error) {
	if len(l.unread) == 0 {
		l.timer.Reset(patience)
		if l.chunk, err = l.take(l.in.full, l.timer.C); err != nil {
			return 0, err
		}
		l.unread = l.chunk
	}
	n = copy(samples, l.unread)
	if l.unread = l.unread[n:]; len(l.unread) == 0 {
		l.in.free <- l.chunk[:chunkSamples]
	}
	return n, nil
}

// Close drops both connections.
func (l *Link) Close() error {
	l.fail(net.ErrClosed)
	l.workers.Wait()
	return nil
}
