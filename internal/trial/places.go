package trial

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// The deepest key of a trial is step.0.expect.0.0.FIELD.min.
const maxDepth = 8

// places knows the line of every key and list item, by a path such as "step.2.expect.0.MEID".
type places struct {
	lines          map[string]int
	paths          []string // in the order of the file
	withoutSecrets string
}

// line returns that of the path or, if the file leaves it out, of the nearest thing that holds it.
func (p places) line(path string) int {
	for p.lines[path] == 0 && path != "" {
		path = parent(path)
	}
	return p.lines[path]
}

// keysIn returns the keys that the file gives a table.
func (p places) keysIn(table string) (keys []string) {
	first := slices.Index(p.paths, table)
	for _, path := range p.paths[first+1:] {
		if parent(path) == table {
			keys = append(keys, path[len(table)+1:])
		}
	}
	return keys
}

func parent(path string) string { return path[:max(strings.LastIndex(path, "."), 0)] }

func join(path string, key any) string { return strings.TrimPrefix(fmt.Sprint(path, ".", key), ".") }

// locator walks a file that is known to be good TOML.
type locator struct {
	places
	text     []byte
	lineEnds []int
	tables   map[string]int // how many each array of tables has so far
}

func locate(text string) places {
	l := locator{places: places{lines: map[string]int{}}, text: []byte(text), tables: map[string]int{}}
	for offset, octet := range l.text {
		if octet == '\n' {
			l.lineEnds = append(l.lineEnds, offset)
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	for table := ""; parser.NextExpression(); {
		switch node := parser.Expression(); node.Kind {
		case unstable.Table, unstable.ArrayTable:
			table = l.key("", node)
		case unstable.KeyValue:
			l.value(l.key(table, node), node.Value(), 0)
		default:
		}
	}
	l.withoutSecrets = string(l.text)
	return l.places
}

func (l *locator) mark(path string, node *unstable.Node) {
	if l.lines[path] == 0 && node.Raw.Length > 0 {
		before, _ := slices.BinarySearch(l.lineEnds, int(node.Raw.Offset))
		l.lines[path], l.paths = before+1, append(l.paths, path)
	}
}

// key follows a dotted key, and enters the latest table of each array that it names.
func (l *locator) key(path string, node *unstable.Node) string {
	for parts, depth := node.Key(), 0; parts.Next() && depth < maxDepth; depth++ {
		path = join(path, string(parts.Node().Data))
		l.mark(path, parts.Node())
		if parts.IsLast() && node.Kind == unstable.ArrayTable {
			l.tables[path]++
		}
		if count := l.tables[path]; count > 0 {
			path = join(path, count-1)
			l.mark(path, parts.Node())
		}
	}
	return path
}

func (l *locator) value(path string, node *unstable.Node, depth int) {
	if l.mark(path, node); strings.HasSuffix(path, ".a_key") && node.Kind == unstable.String {
		secret := l.text[node.Raw.Offset:][:node.Raw.Length]
		for i, octet := range secret {
			if bytes.IndexByte([]byte("\"'\n"), octet) < 0 {
				secret[i] = '*'
			}
		}
	}
	for items, i := node.Children(), 0; items.Next() && depth < maxDepth; i++ {
		if item := items.Node(); item.Kind == unstable.KeyValue {
			l.value(l.key(path, item), item.Value(), depth+1)
		} else {
			l.value(join(path, i), item, depth+1)
		}
	}
}
