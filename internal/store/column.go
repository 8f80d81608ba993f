package store

import (
	"database/sql"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// text is the column value of an identity: NULL if it is absent.
func text(identity fmt.Stringer) any {
	if s := identity.String(); s != "" {
		return s
	}
	return nil
}

type scanner func(value any) error

func (s scanner) Scan(value any) error { return s(value) }

// identity reads a column that text wrote.
func identity[T ident.IMSI | ident.MIN | ident.ESN | ident.MEID](dst *T) sql.Scanner {
	return scanner(func(value any) error {
		s, _ := value.(string)
		return any(dst).(interface{ UnmarshalText([]byte) error }).UnmarshalText([]byte(s))
	})
}

// milliseconds reads a time, and leaves dst zero for NULL.
func milliseconds(dst *time.Time) sql.Scanner {
	return scanner(func(value any) error {
		if ms, ok := value.(int64); ok {
			*dst = time.UnixMilli(ms).UTC()
		}
		return nil
	})
}
