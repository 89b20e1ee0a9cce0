package layout

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// A Heading is a header cell and what it says.
type Heading[F comparable] struct {
	grid.Cell
	Meaning[F]
	// Words are those of the header, less its unit and whatever is in brackets.
	Words []string
	// Unit is that of the values; Per is the time that a price or a rate refers to.
	Unit, Per notation.Unit
	// Colon is the unit before the first colon of 1:30, if the header shows the form.
	Colon notation.Unit
	// Example is the first value below it.
	Example string
}

// Key joins the heading's Words.
func (h Heading[F]) Key() string { return strings.Join(h.Words, "") }

var (
	bracketed = pattern.New(`[(\[]([^)\]]*)[)\]]`)
	camelHump = pattern.New(`(\p{Ll})(\p{Lu})`)
	ratePer   = pattern.New(`(?i)(?:/ ?|(?:^|[ _(])per[ _])(\pL+)`)
)

// PerPiece matches the part of a header that says that a time is for one piece.
var PerPiece = pattern.New(`(?i)(?:/ ?|\bper )(?:pcs?|pieces?|units?|parts?|items?|ea|stk|stück)\b|\beach\b`)

const longestHeader = 200

// Read interprets a header such as "Processing time p_j (in hours)".
func (v *Vocabulary[F]) Read(cell grid.Cell) Heading[F] {
	h := Heading[F]{Cell: cell}
	if len(cell.Text) > longestHeader {
		return h
	}
	text := norm.NFKC.String(cell.Text)
	if rate := ratePer.FindStringSubmatch(text); rate != nil {
		h.Per = notation.ParseUnit(rate[1])
	}
	bare := PerPiece.ReplaceAllString(text, " ")
	words := WordsOf(bracketed.ReplaceAllString(bare, " "))
	var aside string
	for _, match := range bracketed.Regexp().FindAllStringSubmatch(bare, -1) {
		aside = strings.Join(withoutLinks(WordsOf(match[1])), "")
		switch unit := notation.ParseUnit(aside); {
		case unit.Name != "":
			h.Unit = unit
		case aside == "hmm" || aside == "hhmm":
			h.Colon = notation.Hour
		case aside == "dhhmm" || aside == "ddhhmm" || aside == "dhmm":
			h.Colon = notation.Day
		case aside == "mss" || aside == "mmss" || aside == "minsec":
			h.Colon, h.Unit = notation.Minute, notation.Minute
		case !strings.ContainsFunc(aside, unicode.IsDigit):
			h.Unit = cmp.Or(OnlyUnit(WordsOf(match[1])), h.Unit)
		}
	}
	if n := len(words); n > 0 && v.Words[strings.Join(words, "")].Certainty == Unrecognised {
		if unit := notation.ParseUnit(words[n-1]); unit.Name != "" {
			h.Unit, words = unit, withoutLinks(words[:n-1])
		}
	}
	if h.Words = words; v.Ignores(h) {
		return h
	}
	if h.Meaning = v.lookUpMapped(text, words); h.Certainty != Unrecognised {
		return h
	}
	if len(words) > 0 && slices.Contains([]string{"est", "estimated", "expected", "planned"}, words[0]) {
		words = words[1:]
	}
	if h.Meaning = v.lookUp(words, aside); h.Certainty == Unrecognised && h.Unit.Seconds > 0 && len(words) > 0 {
		h.Meaning = v.Words[strings.Join(words, "")+"time"] // "Run hours"
	}
	if key := KeyOf(text); len(words) == 0 && h.Unit.Seconds > 0 && len(key) > 1 && strings.HasSuffix(key, "s") { // "Hours", but not "Day"
		h.Meaning = v.Words["time"]
	}
	if h.Certainty == Unrecognised && v.Guess != nil {
		h.Meaning = v.Guess(h)
	}
	if v.Muted[h.Field] || slices.Contains(v.Physical[h.Field], aside) {
		h.Meaning = Meaning[F]{}
	}
	return h
}

// Ignores reports whether the user has asked to leave the column unread.
func (v *Vocabulary[F]) Ignores(h Heading[F]) bool {
	if len(v.Ignored) == 0 {
		return false
	}
	for _, key := range []string{KeyOf(h.Text), h.Key()} {
		if _, listed := v.Ignored[key]; listed {
			v.Ignored[key] = true
			return true
		}
	}
	return false
}

// OnlyUnit returns the one unit among words such as "days from now", or the zero Unit.
func OnlyUnit(words []string) notation.Unit {
	var found notation.Unit
	for i, word := range words {
		unit := notation.ParseUnit(word)
		if i > 0 {
			unit = cmp.Or(notation.ParseUnit(words[i-1]+word), unit) // "working days"
		}
		// A letter may be a symbol or part of d/m/y, and "time of day" names no unit.
		if unit.Name == "" || len(word) == 1 || i > 0 && words[i-1] == "of" {
			continue
		}
		if found.Name != "" {
			return notation.Unit{}
		}
		found = unit
	}
	return found
}

// lookUpMapped finds a header that the user gave, whole or less its unit.
func (v *Vocabulary[F]) lookUpMapped(text string, words []string) Meaning[F] {
	if f, ok := v.Mapped[KeyOf(text)]; ok {
		return Meaning[F]{f, ByOption}
	}
	if f, ok := v.Mapped[strings.Join(words, "")]; ok {
		return Meaning[F]{f, Surely}
	}
	return Meaning[F]{}
}

// lookUp tries the words as they are, then less a leading "job" or a symbol
// that repeats them, and last a symbol in brackets after words unknown.
func (v *Vocabulary[F]) lookUp(words []string, aside string) Meaning[F] {
	if m := v.Words[strings.Join(words, "")]; m.Certainty != Unrecognised {
		return m
	}
	for i := 1; i < len(words); i++ {
		head, tail := v.Words[strings.Join(words[:i], "")], v.Words[strings.Join(words[i:], "")]
		if min(head.Certainty, tail.Certainty) == Unrecognised {
			continue
		}
		if head.Field == tail.Field {
			return Meaning[F]{head.Field, max(head.Certainty, tail.Certainty)}
		}
		if i == 1 && slices.Contains([]string{"job", "task", "order"}, words[0]) && tail.Certainty > Possibly {
			return tail
		}
	}
	if len(aside) == 2 && strings.ContainsAny(aside[1:], "ij") {
		return v.Words[aside]
	}
	return Meaning[F]{}
}

// WordsOf cuts text into lower-case words of letters and digits.
func WordsOf(text string) []string {
	if text != strings.ToLower(text) {
		text = strings.ToLower(camelHump.ReplaceAllString(text, "$1 $2"))
	}
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) })
}

// withoutLinks drops the words that only lead up to a unit.
func withoutLinks(words []string) []string {
	return slices.DeleteFunc(words, func(word string) bool { return word == "in" || word == "per" })
}

// KeyOf is what two spellings of one header have in common.
func KeyOf(text string) string {
	if key := strings.Join(WordsOf(norm.NFKC.String(text)), ""); key != "" {
		return key
	}
	return strings.TrimSpace(text)
}
