package api

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Field is one line of a message's listing, whatever its protocol.
type Field struct {
	Name    string `json:"name"`
	Bits    string `json:"bits" doc:"As sent, the first on the left. Empty for a heading"`
	Value   string `json:"value"`
	Meaning string `json:"meaning,omitempty"`
}

func (s *Server) explainRoutes() []route {
	return []route{
		get("GET /messages/{protocol}/{hex}", "Explain the message of an event, in the JSON of `cdma1x msg`", s.explainMessage),
		get("GET /messages/{protocol}/{hex}/fields", "Every field of a message, with its bits and what it means", s.listFields),
	}
}

func (s *Server) decodeMessage(r *http.Request) (explanation any, octets []byte, err error) {
	octets, err = explain.ReadHex(strings.NewReader(r.PathValue("hex")))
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
		return nil, nil, badRequest("%v", err)
	}
	return explanation, octets, nil
}

func (s *Server) explainMessage(r *http.Request) (any, error) {
	explanation, _, err := s.decodeMessage(r)
	return explanation, err
}

func (s *Server) listFields(r *http.Request) ([]Field, error) {
	explanation, octets, err := s.decodeMessage(r)
	switch e := explanation.(type) {
	case explain.Message:
		return airFields(e, bitsOf(octets)), nil
	case ansi41.Explanation:
		return packageFields(e), nil
	}
	return nil, err
}

func bitsOf(octets []byte) string {
	var bits []byte
	for _, octet := range octets {
		bits = fmt.Appendf(bits, "%08b", octet)
	}
	return string(bits)
}

func hexBits(digits string) string {
	octets, _ := hex.DecodeString(digits) // our own
	return bitsOf(octets)
}

// airFields takes each meaning from the listing that `cdma1x msg` prints, whose last lines are the fields.
func airFields(m explain.Message, bits string) []Field {
	lines := strings.Split(strings.TrimSuffix(m.Listing(), "\n"), "\n")
	fields := make([]Field, len(m.Fields))
	for i, f := range m.Fields {
		width, value, rest := min(f.Bits, len(bits)), cmp.Or(f.Hex, strconv.FormatUint(f.Value, 10)), lines[len(lines)-len(fields)+i]
		for _, column := range []string{f.Name, strconv.Itoa(f.Bits), value} {
			rest = strings.TrimPrefix(strings.TrimSpace(rest), column)
		}
		fields[i], bits = Field{f.Name, bits[:width], value, strings.TrimSpace(rest)}, bits[width:]
	}
	return fields
}

func packageFields(e ansi41.Explanation) []Field {
	fields := []Field{{Name: "Package", Value: e.Package}, {Name: "TransactionID", Bits: hexBits(e.TransactionID), Value: e.TransactionID}}
	if e.AbortCause != 0 {
		fields = append(fields, Field{Name: "AbortCause", Bits: bitsOf([]byte{byte(e.AbortCause)}), Value: fmt.Sprint(e.AbortCause)})
	}
	if e.UserAbort != "" {
		fields = append(fields, Field{Name: "UserAbort", Bits: hexBits(e.UserAbort), Value: e.UserAbort})
	}
	for _, c := range e.Components {
		fields = append(fields, Field{Name: "Component", Value: c.Type, Meaning: c.Text})
		for _, octet := range []struct {
			name  string
			value *uint8
		}{
			{"InvokeID", c.ID}, {"CorrelationID", c.CorrelationID}, {"OperationCode", c.Opcode}, {"ErrorCode", c.ErrorCode},
			{"ProblemType", c.ProblemType}, {"ProblemSpecifier", c.ProblemSpecifier},
		} {
			if octet.value != nil {
				fields = append(fields, Field{Name: octet.name, Bits: bitsOf([]byte{*octet.value}), Value: fmt.Sprint(*octet.value)})
			}
		}
		for _, p := range c.Parameters {
			fields = append(fields, Field{fmt.Sprintf("%s [%d]", p.Name, p.Tag), hexBits(p.Hex), p.Hex, cmp.Or(p.Malformed, p.Text)})
		}
	}
	return fields
}
