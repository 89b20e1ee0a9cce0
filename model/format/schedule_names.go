package format

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
)

// A nameIndex finds a job or a machine by its name, or by what a spreadsheet makes of it.
type nameIndex struct {
	names        []string
	exact, loose map[string]int
}

func newNameIndex(count int, name func(int) string) *nameIndex {
	index := &nameIndex{names: make([]string, count), exact: make(map[string]int, count)}
	for i := range count {
		index.names[i] = name(i)
		index.exact[index.names[i]] = i
	}
	return index
}

func jobIndex(inst *model.Instance) *nameIndex { return newNameIndex(len(inst.Jobs), inst.JobName) }

func (n *nameIndex) find(name string) (int, bool) {
	if j, ok := n.exact[name]; ok || len(name) > 2*longestName {
		return j, ok
	}
	if n.loose == nil {
		n.loose = make(map[string]int, len(n.exact))
		for j, known := range n.names {
			key := looseName(known)
			if _, shared := n.loose[key]; shared {
				j = -1
			}
			n.loose[key] = j
		}
	}
	j, ok := n.loose[looseName(name)]
	return j, ok && j >= 0
}

// looseName is the same for 007 and 7, and whatever the case and spacing.
func looseName(name string) string {
	name = strings.TrimLeft(grid.Trim(norm.NFC.String(name)), "'")
	if value := looseValue(name); value.Valid() {
		return fmt.Sprint(value)
	}
	return strings.Map(func(r rune) rune {
		if r < ' ' { // which a workbook cannot hold
			return unicode.ReplacementChar
		}
		return unicode.ToLower(r)
	}, strings.Join(strings.Fields(name), " "))
}
