package api

import (
	"net/http"
	"strings"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

func (s *Server) explainRoutes() []route {
	return []route{
		get("GET /messages/{protocol}/{hex}", "Explain the message of an event, in the JSON of `cdma1x msg`", s.explainMessage),
	}
}

func (s *Server) explainMessage(r *http.Request) (explanation any, err error) {
	octets, err := explain.ReadHex(strings.NewReader(r.PathValue("hex")))
	switch protocol := r.PathValue("protocol"); {
	case err != nil:
	case protocol == "ansi41":
		var p tcap.Package
		if p, err = tcap.Decode(octets); err == nil {
			explanation = ansi41.Explain(p)
		}
	default:
		explanation, err = explain.Air(protocol, octets, s.backend.Cell)
	}
	if err != nil {
		return nil, badRequest("%v", err)
	}
	return explanation, nil
}
