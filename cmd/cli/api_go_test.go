package cli

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const modulePath = "github.com/takt-solver/takt/"

var unpromised = regexp.MustCompile(`\binternal\b`)

// goAPI describes every exported name of the promised packages, from the compiler's export data.
func goAPI(t *testing.T) (lines []string) {
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", "./...")
	list.Dir, list.Stderr = "../..", os.Stderr
	listing, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for path := range exports {
		folder, ours := strings.CutPrefix(path, modulePath)
		if !ours || unpromised.MatchString(folder) {
			continue
		}
		_, _ = os.ReadDir("../../" + folder) // so that go test reuses no result once the package changes
		pkg, err := loader.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			for _, line := range describe(pkg.Scope().Lookup(name)) {
				if unpromised.MatchString(line) {
					t.Errorf("%s shows what is not promised: %s", folder, line)
				}
				lines = append(lines, "go "+folder+": "+line)
			}
		}
	}
	return lines
}

// describe gives a line to each part of a declaration that a program can rely on.
func describe(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	spell := func(t types.Type) string {
		return types.TypeString(anonymous(t), func(p *types.Package) string {
			if p == object.Pkg() {
				return ""
			}
			return strings.TrimPrefix(p.Path(), modulePath)
		})
	}
	name := object.Name()
	switch object := object.(type) {
	case *types.Const:
		if _, enumerated := object.Type().(*types.Named); enumerated {
			return []string{fmt.Sprintf("const %s %s = %s", name, spell(object.Type()), object.Val())}
		}
		return []string{"const " + name + " " + spell(object.Type())} // limits and versions may move
	case *types.Var:
		return []string{"var " + name + " " + spell(object.Type())}
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(spell(object.Type()), "func")}
	}
	named, defined := object.Type().(*types.Named)
	if !defined {
		return []string{"type " + name + " = " + spell(types.Unalias(object.Type()))}
	}
	lines := describeType(name, named.Underlying(), spell)
	for method := range named.Methods() {
		if method.Exported() {
			lines = append(lines, fmt.Sprintf("method (%s) %s%s",
				spell(method.Signature().Recv().Type()), method.Name(), strings.TrimPrefix(spell(method.Type()), "func")))
		}
	}
	return lines
}

func describeType(name string, underlying types.Type, spell func(types.Type) string) []string {
	switch underlying := underlying.(type) {
	case *types.Struct:
		lines := []string{"type " + name + " struct"}
		if types.Comparable(underlying) {
			lines = append(lines, "type "+name+" is comparable")
		}
		for field := range underlying.Fields() {
			if kind := "field"; field.Exported() {
				if field.Embedded() {
					kind = "embedded"
				}
				lines = append(lines, fmt.Sprintf("%s %s.%s %s", kind, name, field.Name(), spell(field.Type())))
			}
		}
		return lines
	case *types.Interface: // one line, as a new method would break every implementation
		var methods []string
		for method := range underlying.Methods() {
			if method.Exported() {
				methods = append(methods, method.Name()+strings.TrimPrefix(spell(method.Type()), "func"))
			} else {
				methods = append(methods, "sealed")
			}
		}
		return []string{"type " + name + " interface { " + strings.Join(slices.Compact(methods), "; ") + " }"}
	}
	return []string{"type " + name + " " + spell(underlying)}
}

// anonymous drops the names of a function's parameters and results, which no caller depends on.
func anonymous(t types.Type) types.Type {
	signature, isFunction := t.(*types.Signature)
	if !isFunction || signature.TypeParams() != nil {
		return t
	}
	strip := func(tuple *types.Tuple) *types.Tuple {
		var bare []*types.Var
		for v := range tuple.Variables() {
			bare = append(bare, types.NewParam(token.NoPos, nil, "", anonymous(v.Type())))
		}
		return types.NewTuple(bare...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(signature.Params()), strip(signature.Results()), signature.Variadic())
}
