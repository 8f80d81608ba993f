package zmq

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A peer on the real libzmq. It asks as srsRAN does and as GNU Radio does in turn, and returns each sample doubled.
const doubler = `
import array, struct, sys, zmq
context = zmq.Context()
ask, answer = context.socket(zmq.REQ), context.socket(zmq.REP)
ask.connect(sys.argv[1]); answer.bind(sys.argv[2])
for turn in range(10**6):
    ask.send(b"\xff" if turn % 2 else struct.pack("I", 17))
    floats = array.array("f", ask.recv())
    assert turn % 2 or len(floats) <= 34
    answer.recv()
    answer.send(array.array("f", [2 * v for v in floats]).tobytes())
`

func endpoints(t *testing.T) (tx, rx string) {
	folder, err := os.MkdirTemp("", "zmq") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return "ipc://" + folder + "/tx", "ipc://" + folder + "/rx"
}

func TestAgainstLibzmq(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import zmq").Run() != nil {
		testenv.Missing(t, "Python with zmq", "python3-zmq")
	}
	for _, transmit := range []bool{true, false} {
		tx, rx := endpoints(t)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		peer := exec.CommandContext(ctx, python, "-c", doubler, tx, rx)
		if peer.Stderr = os.Stderr; peer.Start() != nil {
			t.Fatal("the peer did not start")
		}
		radio, err := Open(ctx, hw.Config{TXEndpoint: tx, RXEndpoint: rx, Transmit: transmit})
		if err != nil {
			t.Fatal(err)
		}
		const at, length = 1001, 40000
		sent, want := make([]complex64, length), make([]complex64, at+length+500)
		for i := range sent {
			if sent[i] = complex(float32(i), -1); transmit {
				want[at+i] = 2 * sent[i]
			}
		}
		// The second write is wholly late, and must not push anything aside.
		if err := errors.Join(radio.Write(sent, at), radio.Write(sent[:50], at)); err != nil {
			t.Fatal(err)
		}
		heard := make([]complex64, len(want))
		for filled := 0; filled < len(heard); {
			n, stamp, err := radio.Read(heard[filled:])
			if err != nil && !errors.Is(err, hw.ErrTimeout) || int(stamp) != filled {
				t.Fatalf("sample %d is stamped %d: %v", filled, stamp, err)
			}
			filled += n
		}
		if !bytes.Equal(bytesOf(heard), bytesOf(want)) || (radio.Faults().Late == 1) != transmit {
			t.Errorf("transmit %v: the samples came back changed, or with faults %+v", transmit, radio.Faults())
		}
		_, _ = peer.Process.Kill(), peer.Wait()
		for err == nil {
			_, _, err = radio.Read(heard)
		}
		if !errors.Is(err, ErrPeerLeft) || radio.Close() != nil {
			t.Errorf("got %v", err)
		}
	}
}

func TestEndpointsStayOnThisHost(t *testing.T) {
	for endpoint, valid := range map[string]bool{
		"tcp://127.0.0.1:2000": true, "tcp://localhost:1": true, "tcp://[::1]:9": true, "ipc:///tmp/x": true,
		"tcp://*:2000": false, "tcp://0.0.0.0:2000": false, "tcp://192.0.2.1:2000": false, "tcp://127.0.0.1": false, "ipc://": false, "": false,
	} {
		if err := CheckEndpoint(endpoint); (err == nil) != valid {
			t.Errorf("%q: %v", endpoint, err)
		}
	}
}

func TestWaitingForAPeerEndsWithTheContextAndTakesOverADeadSocket(t *testing.T) {
	tx, rx := endpoints(t)
	dead, err := net.ListenUnix("unix", &net.UnixAddr{Name: strings.TrimPrefix(tx, "ipc://")})
	if err != nil {
		t.Fatal(err)
	}
	dead.SetUnlinkOnClose(false)
	_ = dead.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Connect(ctx, tx, rx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

// A REP socket's greeting and one reply of one sample.
var replyStream = "\xff\x00\x00\x00\x00\x00\x00\x00\x01\x7f\x03\x01NULL" + strings.Repeat("\x00", 48) +
	"\x04\x19\x05READY\x0bSocket-Type\x00\x00\x00\x03REP\x01\x00\x00\x08\x00\x00\x80\x3f\x00\x00\x00\x00"

// replies counts the replies in a stream, up to its first fault.
func replies(stream []byte) (count int) {
	w := newWire(struct {
		io.Reader
		io.Writer
	}{bytes.NewReader(stream), io.Discard})
	for err := w.greet("REQ", "REP"); err == nil; {
		var size uint64
		if size, err = w.next(); err == nil {
			if _, err = w.small(size); err == nil {
				count++
			}
		}
	}
	return count
}

func TestDamagedStreamsEndInAnError(t *testing.T) {
	if replies([]byte(replyStream)) != 1 || replies([]byte(strings.Replace(replyStream, "REP", "PUB", 1))) != 0 {
		t.Fatal("the socket's type is not read")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		stream := []byte(replyStream)
		stream[random.IntN(len(stream))] = byte(random.Uint32())
		if n := replies(stream); n > 1 {
			t.Fatalf("%q has %d replies", stream, n)
		}
	}
}

func FuzzWire(f *testing.F) {
	f.Add([]byte(replyStream))
	f.Fuzz(func(t *testing.T, stream []byte) {
		if n := replies(stream); 4*n > len(stream) {
			t.Errorf("%d replies in %d bytes", n, len(stream))
		}
	})
}
