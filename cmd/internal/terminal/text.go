package terminal

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Plain returns text from a file in a form that can do nothing but be read:
// control characters, and those that reorder or break a line, are spelt out.
func Plain(text string) string {
	text = strings.ToValidUTF8(text, string(utf8.RuneError))
	if !strings.ContainsFunc(text, acts) {
		return text
	}
	var plain strings.Builder
	for _, r := range text {
		if acts(r) {
			plain.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			plain.WriteRune(r)
		}
	}
	return plain.String()
}

func acts(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 &&
		unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point)
}

// Width returns the number of cells that plain text takes.
func Width(text string) int {
	cells := 0
	for _, r := range text {
		cells += runeWidth(r)
	}
	return cells
}

func runeWidth(r rune) int {
	switch {
	case r < utf8.RuneSelf:
		return 1
	case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Truncate shortens plain text to the given number of cells, marking the cut.
func Truncate(text string, cells int) string {
	if Width(text) <= cells {
		return text
	}
	if cells < 1 {
		return ""
	}
	head, _ := split(text, cells-1)
	return head + "…"
}

// split returns the longest start of the text that fits the cells, and the rest.
func split(text string, cells int) (head, rest string) {
	for i, r := range text {
		if cells -= runeWidth(r); cells < 0 {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// wrap breaks plain text into lines of at most the given cells, at spaces where it can.
func wrap(text string, cells int) []string {
	var lines []string
	for {
		head, rest := split(text, max(cells, 2))
		if rest == "" {
			return append(lines, head)
		}
		if space := strings.LastIndexByte(head, ' '); space > 0 && rest[0] != ' ' {
			head = head[:space]
		}
		if number := strings.LastIndexByte(head, ' '); number > 0 && endsInDigit(head) && startsWithUnit(text[len(head):]) {
			head = head[:number]
		}
		lines = append(lines, strings.TrimRight(head, " "))
		text = strings.TrimLeft(text[len(head):], " ")
	}
}

func endsInDigit(text string) bool { return strings.TrimRight(text, "0123456789") != text }

// startsWithUnit reports whether the next word is a unit of time, which stays on its number's line.
func startsWithUnit(text string) bool {
	word, _, _ := strings.Cut(strings.TrimLeft(text, " "), " ")
	return slices.Contains([]string{"d", "h", "min", "s"}, strings.TrimRight(word, ",.;"))
}

// Count writes a number with its noun: "1 job", "2 jobs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Percent writes a share so that one above zero never reads as zero.
func Percent(share float64) string {
	switch {
	case share == 0:
		return "0%"
	case 0 < share && share < 0.00005:
		return "<0.01%"
	}
	return strconv.FormatFloat(100*share, 'f', 2, 64) + "%"
}
