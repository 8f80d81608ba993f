package link

import (
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

// The events of links.
const (
	Listening event.Kind = "link_listening"
	Up        event.Kind = "link_up"
	Down      event.Kind = "link_down"
	Fault     event.Kind = "link_fault" // a connection or a message was refused, or came back
)

// Of one subject, reportBurst events are told in a reportPeriod. The last of any more is told at its end.
const (
	reportBurst  = 5
	reportPeriod = 30 * time.Second
)

// subject is the state of one peer or, with no peer, the faults of a link.
type subject struct {
	route *route
	peer  ansi41.PointCode
}

type history struct {
	state  event.Kind
	count  int // in this period
	latest event.Event
}

// reporter tells of the links without flooding the log. It belongs to the loop.
type reporter struct {
	loop     *task.Loop
	events   *event.Stream
	node     event.Node
	subjects map[subject]*history
}

func (r *reporter) listening(w *route) {
	e := event.Event{Kind: Listening, Node: r.node, Text: fmt.Sprintf("waiting for %s: %v", names(w.Peers), w)}
	if address, ok := w.listener.Addr().(*net.TCPAddr); ok {
		e.Values = map[string]float64{"port": float64(address.Port)}
	}
	r.events.Emit(e)
}

// state tells that the link to some peers is up, or why it is down, unless it was so already.
func (r *reporter) state(w *route, peers []site.Peer, down error) {
	e := event.Event{Kind: Up, Text: fmt.Sprintf("the link to %s is up (%v)", names(peers), w)}
	if down != nil {
		e = event.Event{Kind: Down, Level: event.Warning, Text: fmt.Sprintf("the link to %s is down (%v)", names(peers), w), Reason: down.Error()}
	}
	if h := r.history(subject{w, peers[0].PointCode}); h.state != e.Kind {
		h.state = e.Kind
		r.tell(h, e)
	}
}

func (r *reporter) fault(w *route, cause error) {
	r.tell(r.history(subject{route: w}), event.Event{Kind: Fault, Level: event.Warning, Text: w.String(), Reason: cause.Error()})
}

func (r *reporter) history(s subject) *history {
	if r.subjects[s] == nil {
		r.subjects[s] = &history{}
	}
	return r.subjects[s]
}

func (r *reporter) tell(h *history, e event.Event) {
	e.Node = r.node
	if h.count == 0 {
		r.loop.After(reportPeriod, func() {
			if untold := h.count - reportBurst; untold > 0 {
				h.latest.Text += fmt.Sprintf(" (the last of %d in %v)", h.count, reportPeriod)
				h.latest.Values = map[string]float64{"untold": float64(untold - 1)}
				r.events.Emit(h.latest)
			}
			h.count = 0
		})
	}
	if h.count, h.latest = h.count+1, e; h.count <= reportBurst {
		r.events.Emit(e)
	}
}

func names(peers []site.Peer) string {
	const most = 4
	var codes []string
	for _, peer := range peers[:min(len(peers), most)] {
		codes = append(codes, peer.PointCode.String())
	}
	if len(peers) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(codes, ", "), len(peers)-most)
	}
	return strings.Join(codes, ", ")
}
