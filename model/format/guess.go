package format

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

var keyOf = layout.KeyOf

const when = `(?: (?:date|time|datetime|timestamp|ts|day|slot|period|step|t|at|by|on|from|utc|local|value))*`

// guesses match the words of headers that are not in the vocabulary. They rank
// below all that are, so they never change how a listed header is read.
var guesses = []struct {
	field   field
	pattern *pattern.Pattern
}{
	{jobName, pattern.New(`^(?:(?:work|production|prod|sales|shop|mfg) ?)?(?:job|task|order|batch|lot|ticket|case|activity|wo|mo|po|so|request|issue)` +
		`(?: ?(?:code|ref|reference|key|label|title|id|identifier|no|nr|num|number|name|description))?$|^(?:part|item|product) (?:code|id|no|number|name)$|` +
		`^(?:code|ref|reference|key|title|label|sku|patient)$`)},
	{processing, pattern.New(`^(?:total|operation|op|job|task|standard|std|wall|case|surgery|procedure|batch|running|cutting|print) ` +
		`(?:(?:run|processing|process|machine) ?)?(?:time|duration)$|^walltime$|^(?:duration|processing time) (?:slots|periods|steps|units)$`)},
	{deadline, pattern.New(`^(?:hard )?deadline` + when + `$`)},
	{due, pattern.New(`^(?:(?:customer|order|job|task|delivery|requested|final) )?(?:due|duedate|promised?|delivery|committed|target (?:completion|finish|end)|(?:ship|deliver|need|needed|required|finish|complete) by)` + when + `$`)},
	{release, pattern.New(`^(?:(?:material|materials|order|job|task|parts?|patient) )?` +
		`(?:released?|releasedate|ready|arrival|arrives|available|earliest(?: start)?|submit|submitted|submission)` + when + `$`)},
	{earlinessWeight, pattern.New(`^(?:unit )?(?:earliness|early) (?:(?:penalty|cost|weight|rate|factor) ?)+$`)},
	{weight, pattern.New(`^(?:unit )?(?:(?:tardiness|tardy|lateness|late|delay|priority|customer) (?:(?:penalty|cost|weight|fee|fine|rate|factor) ?)+|` +
		`(?:penalty|weight|weighting)(?: (?:cost|weight|rate|factor|value|amount))*|cost of (?:delay|lateness|tardiness)|(?:cost|penalty|fee|fine) (?:per \w+|if|when) (?:late|tardy|of delay)|` +
		`(?:(?:job|order|task|customer) )?(?:prio|priority|urgency)(?: (?:level|class))?)(?: per (?:unit|slot|period|time)(?: \w+)?)?$`)},
}

func guessField(h heading) meaning {
	texts := []string{strings.Join(h.Words, " ")}
	if len(h.Words) > 0 && h.Unit.Seconds > 0 && h.Per.Name == "" {
		texts = append(texts, texts[0]+" time") // "Total hours"
	}
	for _, guess := range guesses {
		if slices.ContainsFunc(texts, guess.pattern.MatchString) {
			return meaning{Field: guess.field, Certainty: layout.Guessed}
		}
	}
	return meaning{}
}

// weighGuesses withdraws the guesses that the values or a second guess put in
// doubt, and settles which of two columns names the jobs.
func (s *source) weighGuesses(headings []heading, body []grid.Line) {
	guessed := map[field]int{}
	for _, h := range headings {
		if h.Certainty == layout.Guessed {
			guessed[h.Field]++
		}
	}
	for i := range headings {
		h := &headings[i]
		switch {
		case h.Certainty != layout.Guessed || h.Field == processing || h.Field == jobName:
		case s.shunsGuesses:
			h.Meaning = meaning{}
		case h.Field == weight && shoptable.Priority(h.Example) != "" && guessed[weight] == 1:
		case guessed[h.Field] > 1 || !notation.IsValue(h.Example) && !isBlank(h.Example):
			h.Meaning = meaning{}
		}
	}
	chooseNames(headings, body)
}

func (d *draft) hasGuessed() bool {
	return slices.ContainsFunc(d.present(numberFields), func(c *column) bool { return c.Certainty == layout.Guessed && c.Field != processing })
}

// chooseNames prefers, among the surest headers for a job's name, a column whose
// values all differ, and then one of words to one of numbers.
func chooseNames(headings []heading, body []grid.Line) {
	var surest layout.Certainty
	var rivals []*heading
	for i := range headings {
		if h := &headings[i]; h.Field == jobName && h.Certainty >= max(surest, layout.Guessed) {
			if h.Certainty > surest {
				surest, rivals = h.Certainty, nil
			}
			rivals = append(rivals, h)
		}
	}
	if len(rivals) == 0 || surest == layout.Possibly && differ(rivals[0].At, body) || surest > layout.Guessed && len(rivals) == 1 {
		return
	}
	merit := func(h *heading) (points int) {
		if differ(h.At, body) {
			points += 2
		}
		if !notation.IsValue(h.Example) {
			points++
		}
		return points
	}
	best := slices.MaxFunc(rivals, func(a, b *heading) int { return merit(a) - merit(b) })
	if !differ(best.At, body) {
		// Names that repeat are those of orders with steps, or else no names.
		if best = rivals[0]; surest == layout.Guessed {
			best = nil
		}
	}
	for _, h := range rivals {
		if h != best && (best == nil || h.Text != best.Text) {
			h.Certainty = layout.Unrecognised
		}
	}
}

// differ reports whether no text comes twice in a column.
func differ(at int32, body []grid.Line) bool {
	seen := make(map[string]bool, len(body))
	for _, line := range body {
		text := line.Cell(at).Text
		if seen[text] {
			return false
		}
		seen[text] = text != ""
	}
	return true
}

// widened returns the vocabulary for a table that has no processing time, but a
// time on each machine, or quantities and their pace.
func (s *tableShop) widened() *vocabulary {
	v := s.vocabulary
	v.Anchors, v.Together = append(slices.Clone(v.Anchors), machineTime), append(slices.Clone(v.Together), []field{pieces, pace})
	if s.machines.rates != nil {
		v.Anchors = append(v.Anchors, pieces)
	}
	v.Guess = func(h heading) meaning {
		role := shoptable.JobHeading(s.roleWords, h.Cell).Field
		switch {
		case s.machineOf(h) != "":
			return meaning{Field: machineTime, Certainty: layout.Likely}
		case role == shoptable.Quantity:
			return meaning{Field: pieces, Certainty: layout.Likely}
		case role == shoptable.CycleTime || role == shoptable.Rate:
			return meaning{Field: pace, Certainty: layout.Likely}
		}
		return guessField(h)
	}
	return &v
}

// vocabularyFor returns the one under which the lines are a job table, and the table's first entries.
func (s *tableShop) vocabularyFor(lines []grid.Line) (v *vocabulary, h layout.Header[field], entries int) {
	lines = lines[:min(2*layout.Reach, len(lines))]
	h, entries = s.vocabulary.Entries(lines)
	if entries > 0 {
		return &s.vocabulary, h, entries
	}
	wide := s.widened()
	if other, more := wide.Entries(lines); (more > 0 || h.Fields == 0 && other.Fields > 1) && !other.Transposed {
		return wide, other, more
	}
	return &s.vocabulary, h, entries
}
