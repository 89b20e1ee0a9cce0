// Package layout finds tables among the titles and notes of a sheet, and says
// what their headers mean. The fields F that headers can name are its caller's.
package layout

import "strings"

// A Certainty says how surely a header means a field. The surest header wins.
type Certainty int

// Guessed is for a header that only has a telling word in it, and ByOption for one that the user has named.
const (
	Unrecognised Certainty = iota
	Guessed
	Possibly
	Likely
	Surely
	ByOption
)

// A Meaning is the field that a header names.
type Meaning[F comparable] struct {
	Field     F
	Certainty Certainty
}

// A Vocabulary says what headers mean, by their letters and digits alone.
type Vocabulary[F comparable] struct {
	Words map[string]Meaning[F]
	// Guess, if set, is asked about the headers that are not among the Words.
	Guess func(Heading[F]) Meaning[F]
	// Mapped holds the user's own headers, and Muted the fields that no other may supply.
	Mapped map[string]F
	Muted  map[F]bool
	// Ignored holds the headers to leave unread, and whether each has been met.
	Ignored map[string]bool
	// Physical lists the units that make a header speak of a product and not of the field, as kg does of weight.
	Physical map[F][]string
	// Anchors are the fields of which every such table has one, unless it has all of a set in Together.
	Anchors  []F
	Together [][]F
}

// Spellings lists a field's headers from the surest down. One that ends in an
// underscore is a symbol, and stands also for its forms with a subscript.
type Spellings[F comparable] map[F][3]string

// Words indexes the spellings for a [Vocabulary].
func (s Spellings[F]) Words() map[string]Meaning[F] {
	words := map[string]Meaning[F]{}
	for f, tiers := range s {
		for tier, list := range tiers {
			for word := range strings.FieldsSeq(list) {
				m := Meaning[F]{f, Surely - Certainty(tier)}
				word, symbol := strings.CutSuffix(word, "_")
				if other, taken := words[word]; taken && other.Field != f {
					panic("layout: two fields are spelt " + word)
				}
				if words[word] = m; symbol {
					words[word+"i"], words[word+"j"] = m, m
				}
			}
		}
	}
	return words
}
