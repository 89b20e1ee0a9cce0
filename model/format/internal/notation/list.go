package notation

import (
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/pattern"
)

var (
	// The separators of a list, from those that no name holds to those that many do.
	separators = []*pattern.Pattern{
		pattern.New(`[;|\n]`), pattern.New(`,`), pattern.New(`(?i)[/+&]| (?:and|or) `), pattern.New(`\s+`),
	}
	numberedName = pattern.New(`^(\pL[\pL _]*?)?(\d{1,4})$`)
	nameRange    = pattern.New(`^(\pL[\pL _]*?)?(\d{1,4}) ?(?:[-–]|\.\.| to ) ?(\pL[\pL _]*?)?(\d{1,4})$`)
)

// SplitList cuts a list of names, such as "A, B", "['A', 'B']" or "M1-M3", no
// further than into known ones. A part that it cannot resolve comes back whole.
func SplitList(text string, known func(string) bool) []string {
	return splitList(text, known, separators)
}

func splitList(text string, known func(string) bool, by []*pattern.Pattern) (names []string) {
	if text = strings.TrimSpace(text); text != "" && known(text) {
		return []string{text}
	}
	bare := strings.Trim(text, `[]{}'" `)
	if strings.HasPrefix(bare, "(") && strings.HasSuffix(bare, ")") {
		bare = bare[1 : len(bare)-1]
	}
	switch {
	case bare == "":
		return nil
	case bare != text && known(bare):
		return []string{bare}
	case len(by) == 0:
		return []string{bare}
	}
	if names = expandRange(bare); names != nil && all(names, known) {
		return names
	}
	names = nil
	for _, part := range by[0].Regexp().Split(bare, -1) {
		names = append(names, splitList(part, known, by[1:])...)
	}
	const weak = 2 // the last separators count only if they yield known names
	if len(by) <= weak && !all(names, known) {
		return []string{bare}
	}
	return names
}

func all(names []string, known func(string) bool) bool {
	for _, name := range names {
		if !known(name) {
			return false
		}
	}
	return true
}

// expandRange returns the names that "M1-M3" stands for, or nil.
func expandRange(text string) (names []string) {
	const longest = 1000
	parts := nameRange.FindStringSubmatch(text)
	if parts == nil || parts[3] != "" && parts[3] != parts[1] || number(parts[4])-number(parts[2]) > longest {
		return nil
	}
	for n := number(parts[2]); n <= number(parts[4]); n++ {
		names = append(names, parts[1]+strconv.Itoa(n))
	}
	return names
}

// SplitNames cuts a list of names of which none is known beforehand. Blanks part
// only such names as M1 and M2, and a dash makes a range only of such as M1-M3.
func SplitNames(text string) []string {
	var names []string
	for _, part := range SplitList(text, func(name string) bool {
		return !strings.ContainsAny(name, `[]{}'"`) && name[0] != '(' && !separators[0].MatchString(name) &&
			!separators[1].MatchString(name) && !separators[2].MatchString(name)
	}) {
		words, parts := strings.Fields(part), nameRange.FindStringSubmatch(part)
		switch {
		case parts != nil && parts[1] != "" && parts[3] != "" && expandRange(part) != nil:
			names = append(names, expandRange(part)...)
		case all(words, numberedName.MatchString):
			names = append(names, words...)
		default:
			names = append(names, part)
		}
	}
	return names
}
