package trial

import (
	"flag"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/message"
)

var update = flag.Bool("update", false, "rewrite air_fields.txt")

const module = "github.com/cdma1x/cdma1x/"

// layouts is the source of the packages that lay out air messages. No input
// takes every branch of a layout, so its fields are found by reading it.
type layouts struct {
	root     string
	files    *token.FileSet
	info     types.Info
	packages map[string]*types.Package
	bodies   map[*types.Func]*ast.FuncDecl
}

// Import reads only our own packages. What the others declare is left untyped, which hides no field.
func (l *layouts) Import(path string) (*types.Package, error) {
	dir, ours := strings.CutPrefix(path, module)
	if !ours {
		return nil, os.ErrNotExist
	}
	if l.packages[path] != nil {
		return l.packages[path], nil
	}
	var files []*ast.File
	for _, name := range must(filepath.Glob(filepath.Join(l.root, dir, "*.go"))) {
		if !strings.HasSuffix(name, "_test.go") {
			files = append(files, must(parser.ParseFile(l.files, name, nil, 0)))
		}
	}
	l.packages[path], _ = (&types.Config{Importer: l, Error: func(error) {}}).Check(path, l.files, files, &l.info)
	for _, file := range files {
		for _, declared := range file.Decls {
			if f, ok := declared.(*ast.FuncDecl); ok && f.Body != nil {
				l.bodies[l.info.Defs[f.Name].(*types.Func)] = f
			}
		}
	}
	return l.packages[path], nil
}

// arguments holds the parameters of a call whose values are known.
type arguments map[types.Object]constant.Value

func (l *layouts) valueOf(e ast.Expr, known arguments) constant.Value {
	if value := l.info.Types[e].Value; value != nil {
		return value
	}
	switch e := e.(type) {
	case *ast.Ident:
		return known[l.info.Uses[e]]
	case *ast.BinaryExpr:
		if x, y := l.valueOf(e.X, known), l.valueOf(e.Y, known); x != nil && y != nil && e.Op == token.ADD {
			return constant.BinaryOp(x, e.Op, y)
		}
	}
	return nil
}

// survey gathers the greatest width of each field that a function can reach, or hexWidth.
type survey struct {
	*layouts
	widths  map[string]int64
	visited map[string]bool
}

const hexWidth = 1000

func (s survey) add(name, bits constant.Value) {
	width := int64(64)
	if bits != nil {
		width, _ = constant.Int64Val(bits)
	}
	if name != nil {
		s.widths[constant.StringVal(name)] = max(s.widths[constant.StringVal(name)], width)
	}
}

func (s survey) call(f *types.Func, values []constant.Value) {
	switch name := strings.ReplaceAll(f.FullName(), module, ""); name {
	case "(*internal/layout.Coder).Uint":
		s.add(values[0], values[1])
	case "(*internal/layout.Coder).Hex", "(*internal/layout.Coder).bitString":
		s.add(values[0], constant.MakeInt64(hexWidth))
	case "(l3/message.Info).contents":
		for other := range s.bodies {
			if other.Name() == f.Name() {
				s.call(other, nil)
			}
		}
	default:
		if key := fmt.Sprint(name, values); s.bodies[f] != nil && !s.visited[key] {
			s.visited[key] = true
			known := arguments{}
			for i := range min(len(values), f.Signature().Params().Len()) {
				known[f.Signature().Params().At(i)] = values[i]
			}
			s.walk(s.bodies[f].Body, known)
		}
	}
}

func (s survey) walk(body ast.Node, known arguments) {
	given := map[*ast.Ident][]constant.Value{}
	ast.Inspect(body, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.CallExpr:
			name, _ := node.Fun.(*ast.Ident)
			if selector, ok := node.Fun.(*ast.SelectorExpr); ok {
				name = selector.Sel
			}
			for _, argument := range node.Args {
				given[name] = append(given[name], s.valueOf(argument, known))
			}
		case *ast.Ident:
			if f, ok := s.info.Uses[node].(*types.Func); ok {
				s.call(f.Origin(), given[node])
			}
		case *ast.CompositeLit:
			if fmt.Sprint(s.info.TypeOf(node)) == module+"internal/layout.Length" {
				s.add(s.valueOf(node.Elts[0].(*ast.KeyValueExpr).Value, known), s.valueOf(node.Elts[1].(*ast.KeyValueExpr).Value, known))
			}
		}
		return true
	})
}

// fieldsOf lists those of a type's layout, and of the functions that are named after it.
func (l *layouts) fieldsOf(dir, typeName string, functions ...string) string {
	s, p := survey{l, map[string]int64{}, map[string]bool{}}, must(l.Import(module+dir))
	method, _, _ := types.LookupFieldOrMethod(p.Scope().Lookup(typeName).Type(), true, p, "fields")
	s.call(method.(*types.Func), nil)
	for _, name := range functions {
		s.call(p.Scope().Lookup(name).(*types.Func), nil)
	}
	delete(s.widths, layout.ReservedName)
	delete(s.widths, layout.PaddingName)
	var fields []string
	for _, name := range sortedKeys(s.widths) {
		fields = append(fields, strings.Replace(fmt.Sprint(name, ":", s.widths[name]), fmt.Sprint(":", hexWidth), ":hex", 1))
	}
	return strings.Join(fields, " ")
}

func TestAirFieldsAreThoseOfTheLayouts(t *testing.T) {
	l := &layouts{
		root: testenv.Root(t), files: token.NewFileSet(), packages: map[string]*types.Package{}, bodies: map[*types.Func]*ast.FuncDecl{},
		info: types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}},
	}
	var table strings.Builder
	for _, name := range sortedKeys(airChannels) {
		channel, pdu := airChannels[name].Channel, map[string]string{"access": "AccessPDU", "paging": "PagingPDU"}[name]
		if pdu == "" {
			pdu = "onTraffic"
		}
		fmt.Fprintf(&table, "%s\t\t%s\n", name, l.fieldsOf("mac/lac", pdu, "decode"))
		for id := range uint8(64) {
			m := channel.New(id)
			if _, isPage := m.(*message.GeneralPage); isPage || channel.Directed(id) { // the cell tells of no other
				fmt.Fprintf(&table, "%s\t%s\t%s\n", name, m.Name(), l.fieldsOf("l3/message", reflect.TypeOf(m).Elem().Name()))
			}
		}
	}
	if *update {
		if err := os.WriteFile("air_fields.txt", []byte(table.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if table.String() != airFields {
		t.Error("a message's layout has changed, so run: go test ./internal/trial -run AirFields -update")
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
