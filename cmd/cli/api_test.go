package cli

import (
	"errors"
	"flag"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model/format"
)

var recordAPI = flag.Bool("record-api", false, "add what is new to docs/api.txt")

const (
	apiFile    = "../../docs/api.txt"
	apiHeading = "# What takt promises, a line each; see architecture.md. `make api` adds what is new.\n"
)

// without returns the lines of a that are not in b.
func without(a, b []string) []string {
	return slices.DeleteFunc(slices.Clone(a), func(line string) bool { return slices.Contains(b, line) })
}

// unsealed reports whether a promise is of a sealed interface that is now open. No
// program could implement it or call its methods, so none depends on them.
func unsealed(present []string) func(promise string) bool {
	return func(promise string) bool {
		declaration, sealed := strings.CutSuffix(promise, "{ sealed }")
		return sealed && slices.ContainsFunc(present, func(line string) bool { return strings.HasPrefix(line, declaration) })
	}
}

func TestTheAPIIsAsRecorded(t *testing.T) {
	text, err := os.ReadFile(apiFile)
	if err != nil && (!*recordAPI || !errors.Is(err, fs.ErrNotExist)) {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(strings.TrimPrefix(string(text), apiHeading), func(r rune) bool { return r == '\n' })
	present := slices.Concat(goAPI(t), commandAPI(t), jsonAPI(t))
	if broken := slices.DeleteFunc(without(promised, present), unsealed(present)); len(broken) > 0 {
		t.Errorf("these promises are broken:\n%s", strings.Join(broken, "\n"))
	}
	if !*recordAPI {
		if added := without(present, promised); len(added) > 0 {
			t.Errorf("these are new; unexport them, or promise them for good with `make api`:\n%s", strings.Join(added, "\n"))
		}
		return
	}
	all := slices.Compact(slices.Sorted(slices.Values(append(promised, present...))))
	if err := format.WriteFile(apiFile, func(w io.Writer) error {
		_, err := io.WriteString(w, apiHeading+strings.Join(all, "\n")+"\n")
		return err
	}); err != nil {
		t.Fatal(err)
	}
}
