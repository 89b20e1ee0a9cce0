package format

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// writeCSV writes records. Excel shows text
// beyond ASCII rightly only after a byte-order mark, which other programs may
// trip over, so only such a file gets one.
func writeCSV(w io.Writer, records [][]string) error {
	if slices.ContainsFunc(records, func(record []string) bool { return !isASCII(strings.Join(record, "")) }) {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// startsFormula reports whether a spreadsheet could take the text, less any
// apostrophes in front, for a formula.
func startsFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0]))
}

// guardFormula keeps a name in a CSV file text by an apostrophe, as spreadsheets do.
func guardFormula(name string) string {
	if startsFormula(name) {
		return "'" + name
	}
	return name
}

// unguardFormula is the inverse of guardFormula.
func unguardFormula(text string) string {
	if startsFormula(text) {
		return strings.TrimPrefix(text, "'")
	}
	return text
}
