// Package ident holds the identities of a cdma2000 handset: MEID, ESN, IMSI,
// MIN and TMSI, with their printed forms, air codings and hashes.
//
// Each is a comparable value whose zero value means "absent", and prints as the
// empty string. The Parse functions take text as it is typed or pasted from a
// label: any case, with spaces, dashes, dots or colons, and a prefix such as
// "0x" or "MEID HEX:".
package ident

// Identity is whatever is known of one handset. It has no methods for printing
// or marshalling, so that it can be embedded.
type Identity struct {
	IMSI IMSI `json:"imsi,omitzero"`
	MIN  MIN  `json:"imsi_s,omitzero"`
	ESN  ESN  `json:"esn,omitzero"`
	MEID MEID `json:"meid,omitzero"`
	TMSI TMSI `json:"tmsi,omitzero"`
}

// unmarshal parses text into *value. Empty text is the absent identity.
func unmarshal[T any](value *T, text []byte, parse func(string) (T, error)) error {
	var parsed T
	if len(text) > 0 {
		var err error
		if parsed, err = parse(string(text)); err != nil {
			return err
		}
	}
	*value = parsed
	return nil
}
