package shoptable

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// anyOf makes a pattern of nouns. An operating room is "OR" only as a whole header.
func anyOf(nouns string) string {
	return strings.Join(slices.DeleteFunc(strings.Fields(nouns), func(noun string) bool { return noun == "or" }), "|")
}

// sheetNames say what a sheet, a file or a title is about. The first that fits counts.
var sheetNames = []struct {
	kind    Kind
	pattern *pattern.Pattern
}{
	{Setups, pattern.New(setupWord.String() + `|set ups?\b|change overs?\b|colou?r change`)},
	{Breaks, pattern.New(`holiday|down ?time|mainten|outage|closure|closed|shut ?down|\bbreaks?\b|unavailab|non ?working|days off|blackout|stoppage|feiertag|wartung`)},
	{Shifts, pattern.New(`shift|(?:work|working|opening|operating) (?:hours|times?|week)|^hours$|calendar|availab|sessions|schicht`)},
	{Precedence, pattern.New(`preceden|predecess|dependenc|\blinks\b|prerequisite`)},
	{Jobs, pattern.New(`\b(?:jobs?|orders?|tasks?|batches|cases|backlog|queue|tickets|lots|work ?list|aufträge)\b`)},
	{Machines, pattern.New(`\b(?:` + anyOf(machineNouns+" "+otherMachineNouns) + `|work cent(?:er|re))(?:e?s|n)?$`)},
	{Resources, pattern.New(`\b(?:` + anyOf(resourceNouns+" "+toolNouns) + `|capacit(?:y|ies))s?\b`)},
}

func spaced(text string) string { return strings.Join(layout.WordsOf(text), " ") }

// Named returns the kind of table that a name suggests, or "".
func Named(name string) Kind {
	name = spaced(name)
	for _, entry := range sheetNames {
		if entry.pattern.MatchString(name) {
			return entry.kind
		}
	}
	return ""
}

var aboutTheFile = pattern.New(`read ?me|\b(?:help|glossary|legend|instructions|about|examples?|archived?|history|log|old|backup)\b`)

// IsAboutTheFile reports whether a sheet's name says that it explains the others, or keeps their past.
func IsAboutTheFile(name string) bool { return aboutTheFile.MatchString(spaced(name)) }

var glossaryHeader = pattern.New(`^(?:column|field|header|heading|term)s?(?:name)? (?:meaning|description|explanation|definition|what)`)

// IsGlossary reports whether the lines explain headers, and so only seem to have them.
func IsGlossary(lines []grid.Line) bool {
	const titles = 3
	return slices.ContainsFunc(lines[:min(titles, len(lines))], func(line grid.Line) bool {
		return len(line.Cells) > 1 && glossaryHeader.MatchString(layout.KeyOf(line.Cells[0].Text)+" "+layout.KeyOf(line.Cells[1].Text))
	})
}

var resourceWord = pattern.New(`\b(?:` + anyOf(strings.Replace(resourceNouns, "resource ", "", 1)+" "+toolNouns) + `|employee|nurse|doctor)s?\b`)

var toolWord = pattern.New(`\b(?:` + anyOf(toolNouns) + `)s?\b`)

// NamesTool reports whether a header speaks of moulds, dies or the like.
func NamesTool(header string) bool { return toolWord.MatchString(spaced(header)) }

// constraints are the words of headers that bear on a plan, with the flag that
// would put such a column of the job table to use.
var constraints = []struct {
	pattern *pattern.Pattern
	flag    string
}{
	{pattern.New(`(?:set ?up|change ?over|clean\w*) costs?|tear ?down`), ""},
	{pattern.New(`set ?up|change ?over|clean|\bprep\b|rüst`), "--column setup="},
	{pattern.New(`successor|\bblocks\b|\bbefore\b|precedes`), "--column successors="},
	{pattern.New(`predecess|preceden|depend|prereq|blocked|\bafter\b|\bparent\b|\bfollows\b`), "--column predecessors="},
	{pattern.New(`\b(?:` + anyOf(resourceNouns+" "+toolNouns) +
		`|gpu|cpu|core|memory|ram|nurse|doctor|an(?:ae|e)sthe\w+|assignee|assigned to|employee|labou?r|licen[cs]e|crane|people|manpower)s?\b`), "--resource "},
	{pattern.New(`\b(?:` + anyOf(machineNouns+" "+otherMachineNouns) + `|work cent(?:er|re))(?:e?s)?\b|eligib|compatib|allowed|^m ?\d+$`), "--column machines="},
	{pattern.New(`priorit|\bprio\b|urgen|\brush\b|importan|penalt|\blate(?:ness)?\b|tard[iy]|\bfine\b|critical|severity|expedite`), "--column weight="},
	{pattern.New(`\bdue\b|deadline|promis|\btarget\b|commit|need(?:ed)? by|\bship(?:ping)? (?:by|date|day|slot)|deliver(?:y|ed)? (?:by|date|day|time)|\bsla\b|latest|cut ?off|expir|fällig|termin\b`), "--column due="},
	{pattern.New(`release|\bready\b|arriv|earliest|availab|\bsubmit`), "--column release="},
	{pattern.New(`\b(?:pinned|fixed|locked|frozen) (?:end|finish|completion)\b`), ""},
	{pattern.New(`\b(?:pin|pinned|fixed|locked|frozen|start|appointment)\b`), "--column pinned_start="},
	{pattern.New(`\bstatus\b|\b(?:done|completed?|cancell?ed)\b`), "--column status="},
	{pattern.New(`\b(?:step|seq|sequence|routing|route)\b`), "--column step="},
	{pattern.New(`\b(?:wait|waiting|lag|cooling|curing|drying|hold|remaining|progress|shifts?|breaks?|lunch|calendar|capacity|speed|efficiency|` +
		`mainten\w+|downtime|window|constraints?|restrict\w+|must|cannot|forbidden|exclu\w+|overlap|preempt\w*|split\w*|max|maximum|limit|blackout|valid|cavit\w+|scrap|yield)\b`), ""},
}

// Constrains reports whether a header looks as if a plan should heed its column.
// The flag, if any, takes the header and makes use of it in a job table.
func Constrains(header string) (flag string, looks bool) {
	const longest = 200
	header = spaced(header[:min(len(header), longest)])
	for _, entry := range constraints {
		if entry.pattern.MatchString(header) {
			return entry.flag, true
		}
	}
	return "", false
}

var (
	numberedMachine = pattern.New(`^(?:m\d{1,4}|machine(?:\d{1,4}|[a-z]))$`)
	timeWords       = strings.Fields("time times processing process proc p pt duration run runtime on at for cycle")
)

// MachineOf returns the machine whose times a header such as "M1", "Time on
// Machine 2" or "Lathe (h)" announces, or "". Known holds the names of the table
// of machines, by their [layout.KeyOf].
func MachineOf(header string, words []string, known map[string]string) string {
	bare := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return slices.Contains(timeWords, word) })
	key := strings.Join(bare, "")
	for _, key := range []string{layout.KeyOf(header), strings.Join(words, ""), key} {
		if name := known[key]; name != "" {
			return name
		}
	}
	if !numberedMachine.MatchString(key) || key == "machines" {
		return ""
	}
	if label, long := strings.CutPrefix(key, "machine"); long {
		return "Machine " + strings.ToUpper(label)
	}
	return strings.ToUpper(key)
}
