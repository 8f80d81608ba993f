package link

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"syscall"

	"github.com/ishidawataru/sctp"

	"github.com/cdma1x/cdma1x/msc/internal/m3ua"
)

// sctpSocket sends each write as one M3UA message.
type sctpSocket struct{ *sctp.SCTPConn }

func (s sctpSocket) Write(message []byte) (int, error) {
	info := sctp.SndRcvInfo{PPID: m3ua.PayloadProtocol}
	if m3ua.IsData(message) {
		info.Stream = 1 // stream 0 is for management
	}
	return s.SCTPWrite(message, &info)
}

// Read hides the negative count that the module gives with an error.
func (s sctpSocket) Read(b []byte) (int, error) {
	n, err := s.SCTPConn.Read(b)
	return max(n, 0), err
}

// host is the primary address. The others of an association are only what the far end claims.
func (s sctpSocket) host() netip.Addr {
	address, err := s.SCTPGetPrimaryPeerAddr()
	if err != nil || len(address.IPAddrs) == 0 {
		return netip.Addr{}
	}
	host, _ := netip.AddrFromSlice(address.IPAddrs[0].IP)
	return host.Unmap()
}

type sctpListener struct{ *sctp.SCTPListener }

func (l sctpListener) Accept() (net.Conn, error) {
	socket, err := l.AcceptSCTP()
	return sctpSocket{socket}, err
}

// probeSCTP fails on a kernel that has no SCTP.
func probeSCTP() error {
	const protocolSCTP = 132
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM, protocolSCTP)
	if err != nil {
		return err
	}
	return syscall.Close(socket)
}

func listenSCTP(address string) (net.Listener, error) {
	local, err := sctp.ResolveSCTPAddr("sctp", address)
	if err != nil {
		return nil, err
	}
	listener, err := sctp.ListenSCTP("sctp", local)
	return sctpListener{listener}, err
}

// dialSCTP leaves an attempt behind if ctx ends, since the module's cannot be cancelled.
func dialSCTP(ctx context.Context, address string) (net.Conn, error) {
	type outcome struct {
		socket *sctp.SCTPConn
		err    error
	}
	done := make(chan outcome)
	go func() {
		var o outcome
		var remote *sctp.SCTPAddr
		if remote, o.err = sctp.ResolveSCTPAddr("sctp", address); o.err == nil {
			o.socket, o.err = sctp.DialSCTP("sctp", nil, remote)
		}
		select {
		case done <- o:
		case <-ctx.Done():
			if o.err == nil {
				_ = o.socket.Close()
			}
		}
	}()
	select {
	case o := <-done:
		return sctpSocket{o.socket}, o.err
	case <-ctx.Done():
		return nil, errors.New("the far end did not answer")
	}
}
