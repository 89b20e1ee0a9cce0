package format

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
)

// A certainty says how surely a header means a field. The surest header wins,
// and two equally sure ones are an error.
type certainty int

const (
	unrecognised certainty = iota
	possibly
	likely
	surely
	byOption
)

type meaning struct {
	field     field
	certainty certainty
}

// A vocabulary says what headers mean, by their letters and digits alone.
type vocabulary struct {
	words map[string]meaning
	// mapped holds the user's own headers, and muted the fields that no other may supply.
	mapped map[string]field
	muted  [fieldCount]bool
	// anchors are the fields of which every such table has one.
	anchors []field
}

// spellings lists a field's headers from the surest down. One that ends in an
// underscore is a symbol, and stands also for its forms with a subscript.
type spellings map[field][3]string

var nameSpellings = [3]string{
	"job jobs jobid jobname jobno jobnr jobnumber jobindex",
	"order orders orderid orderno ordernr ordernumber ordername workorder wo task tasks taskid taskname activity name",
	"id j i no nr number index item part batch product operation",
}

var jobWords = spellings{
	jobName: nameSpellings,
	processing: {
		"processing processingtime processingtimes processtime proctime proc ptime pt duration durations dur runtime " +
			"executiontime bursttime burst machiningtime productiontime p_",
		"servicetime worktime machinetime", "time length effort estimate work t_",
	},
	release: {
		"release releasedate releasedates releasetime releasetimes released rd ready readytime readydate arrival " +
			"arrivaltime arrivaldate earlieststart earlieststartdate earlieststarttime availablefrom r_",
		"available notbefore",
	},
	due: {
		"due duedate duedates duetime dueby dueon dueat dd d_",
		"deliverydate promisedate promiseddate promised requireddate needby targetdate " +
			"shipby deliverby requiredby neededby needdate finishby",
		"shipdate requestdate requesteddate",
	},
	weight: {
		"weight weights tardinessweight latenessweight tardinesspenalty tardinesscost latepenalty latenesspenalty latecost latefee w_",
		"penalty importance beta_ β_", "priority",
	},
	earlinessWeight: {"earlinessweight earlinesspenalty earlinesscost earlyweight earlypenalty earlycost", "holdingcost alpha_ α_", "h_"},
	deadline:        {"deadline deadlines harddeadline deadlinedate latestend latestfinish latestcompletion"},
	rejectCost:      {"rejectcost rejectioncost rejectpenalty rejectionpenalty outsourcingcost", "reject rejection"},
	processingA:     {"processinga processingtimea processing1 processingtime1 durationa timea machinea machine1", "pa p1 m1", "a_"},
	transport:       {"transport transporttime transportation transportationtime transfertime lag timelag", "delay timedelay", "l_"},
	processingB:     {"processingb processingtimeb processing2 processingtime2 durationb timeb machineb machine2", "pb p2 m2", "b_"},
}.words()

var scheduleWords = spellings{
	jobName: nameSpellings,
	machine: {"machine machineno machinenumber", "resource line"},
	start:   {"start starttime startdate", "begin from", "s_"},
	end:     {"end endtime enddate", "finish finishtime completion completiontime to", "c_"},
	status:  {"status"},

	machineLabel:  {"machinename"},
	plannedFamily: {"family"},
}.words()

func (s spellings) words() map[string]meaning {
	words := map[string]meaning{}
	for f, tiers := range s {
		for tier, list := range tiers {
			for word := range strings.FieldsSeq(list) {
				m := meaning{f, surely - certainty(tier)}
				word, symbol := strings.CutSuffix(word, "_")
				if words[word] = m; symbol {
					words[word+"i"], words[word+"j"] = m, m
				}
			}
		}
	}
	return words
}

// A heading is a header cell and what it says.
type heading struct {
	grid.Cell
	meaning
	// unit is that of the values; per is the time that a weight is the price of.
	unit, per notation.Unit
	// colon is the unit before the colon of 1:30, if the header shows the form.
	colon notation.Unit
	// example is the first value below it.
	example string
}

var (
	bracketed = regexp.MustCompile(`[(\[]([^)\]]*)[)\]]`)
	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	ratePer   = regexp.MustCompile(`(?i)(?:/ ?|(?:^|[ _(])per[ _])(\pL+)`)
	perPiece  = regexp.MustCompile(`(?i)(?:/ ?|\bper )(?:pcs?|pieces?|units?|parts?|items?|ea|stk|stück)\b|\beach\b`)
	// A weight or a length in these units is the product's and not the job's.
	physical = map[field][]string{weight: {"kg", "g", "t", "lb", "lbs", "kgs", "grams", "oz", "pounds", "tons", "tonnes"}, processing: {"mm", "cm", "ft"}}
)

const longestHeader = 200

// read interprets a header such as "Processing time p_j (in hours)".
func (v *vocabulary) read(cell grid.Cell) heading {
	h := heading{Cell: cell}
	if len(cell.Text) > longestHeader {
		return h
	}
	text := norm.NFKC.String(cell.Text)
	if rate := ratePer.FindStringSubmatch(text); rate != nil {
		h.per = notation.ParseUnit(rate[1])
	}
	bare := perPiece.ReplaceAllString(text, " ")
	words := wordsOf(bracketed.ReplaceAllString(bare, " "))
	var aside string
	for _, match := range bracketed.FindAllStringSubmatch(bare, -1) {
		aside = strings.Join(withoutLinks(wordsOf(match[1])), "")
		switch unit := notation.ParseUnit(aside); {
		case unit.Name != "":
			h.unit = unit
		case aside == "hmm" || aside == "hhmm":
			h.colon = notation.Hour
		case aside == "mss" || aside == "mmss" || aside == "minsec":
			h.colon, h.unit = notation.Minute, notation.Minute
		case !strings.ContainsFunc(aside, unicode.IsDigit):
			h.unit = cmp.Or(onlyUnit(wordsOf(match[1])), h.unit)
		}
	}
	if n := len(words); n > 0 && v.words[strings.Join(words, "")].certainty == unrecognised {
		if unit := notation.ParseUnit(words[n-1]); unit.Name != "" {
			h.unit, words = unit, withoutLinks(words[:n-1])
		}
	}
	if h.meaning = v.lookUpMapped(text, words); h.certainty != unrecognised {
		return h
	}
	if len(words) > 0 && slices.Contains([]string{"est", "estimated", "expected", "planned"}, words[0]) {
		words = words[1:]
	}
	if h.meaning = v.lookUp(words, aside); h.certainty == unrecognised && h.unit.Seconds > 0 && len(words) > 0 {
		h.meaning = v.words[strings.Join(words, "")+"time"] // "Run hours"
	}
	if key := keyOf(text); len(words) == 0 && h.unit.Seconds > 0 && len(key) > 1 && strings.HasSuffix(key, "s") { // "Hours", but not "Day"
		h.meaning = v.words["time"]
	}
	if v.muted[h.field] || slices.Contains(physical[h.field], aside) {
		h.meaning = meaning{}
	}
	return h
}

// onlyUnit returns the one unit among words such as "days from now", or the zero Unit.
func onlyUnit(words []string) notation.Unit {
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
func (v *vocabulary) lookUpMapped(text string, words []string) meaning {
	if f, ok := v.mapped[keyOf(text)]; ok {
		return meaning{f, byOption}
	}
	if f, ok := v.mapped[strings.Join(words, "")]; ok {
		return meaning{f, surely}
	}
	return meaning{}
}

// lookUp tries the words as they are, then less a leading "job" or a symbol
// that repeats them, and last a symbol in brackets after words unknown.
func (v *vocabulary) lookUp(words []string, aside string) meaning {
	if m := v.words[strings.Join(words, "")]; m.certainty != unrecognised {
		return m
	}
	for i := 1; i < len(words); i++ {
		head, tail := v.words[strings.Join(words[:i], "")], v.words[strings.Join(words[i:], "")]
		if min(head.certainty, tail.certainty) == unrecognised {
			continue
		}
		if head.field == tail.field {
			return meaning{head.field, max(head.certainty, tail.certainty)}
		}
		if i == 1 && slices.Contains([]string{"job", "task", "order"}, words[0]) && tail.certainty > possibly {
			return tail
		}
	}
	if len(aside) == 2 && strings.ContainsAny(aside[1:], "ij") {
		return v.words[aside]
	}
	return meaning{}
}

// wordsOf cuts text into lower-case words of letters and digits.
func wordsOf(text string) []string {
	if text != strings.ToLower(text) {
		text = strings.ToLower(camelHump.ReplaceAllString(text, "$1 $2"))
	}
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) })
}

// withoutLinks drops the words that only lead up to a unit.
func withoutLinks(words []string) []string {
	return slices.DeleteFunc(words, func(word string) bool { return word == "in" || word == "per" })
}

// keyOf is what two spellings of one header have in common.
func keyOf(text string) string {
	if key := strings.Join(wordsOf(norm.NFKC.String(text)), ""); key != "" {
		return key
	}
	return strings.TrimSpace(text)
}

// jobField returns the field of a job table that a flag names, as in "due" or "d".
func jobField(name string) (field, bool) {
	m := jobWords[keyOf(name)]
	return m.field, m.certainty != unrecognised
}
