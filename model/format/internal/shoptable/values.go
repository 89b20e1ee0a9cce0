package shoptable

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/layout"
)

func index[T comparable](lists map[T]string) map[string]T {
	byWord := map[string]T{}
	for value, list := range lists {
		for word := range strings.FieldsSeq(list) {
			byWord[word] = value
		}
	}
	return byWord
}

// A State is what a status says of a job.
type State int

// Unknown is for a word that is none of the others, such as "On hold".
const (
	Unknown State = iota
	Open
	Running
	Finished
)

var states = index(map[State]string{
	Open: "- open new todo planned scheduled released pending queued waiting ready notstarted backlog firm firmed confirmed booked created " +
		"active approved unscheduled submitted late overdue ontime ontrack offen geplant freigegeben",
	Running: "running inprogress inprocess inproduction started wip ongoing underway processing doing inwork onmachine inarbeit läuft encours",
	Finished: "done complete completed finished closed shipped delivered invoiced produced resolved succeeded cancelled canceled cancel " +
		"void voided deleted withdrawn scrapped aborted obsolete fertig erledigt abgeschlossen storniert terminé annulé",
})

// withoutRank is the key of a word less any number beside it, as in "3 - Done".
func withoutRank(text string) string {
	return strings.Join(slices.DeleteFunc(layout.WordsOf(text), func(word string) bool { return strings.Trim(word, "0123456789") == "" }), "")
}

// StateOf reads a status. Done and cancelled jobs are both Finished.
func StateOf(text string) State {
	switch text {
	case "", "-", "0%":
		return Open
	case "100%":
		return Finished
	}
	return states[withoutRank(text)]
}

var answers = index(map[bool]string{true: "yes y true x 1 ja oui si sí ✓ ✔ ☑ ok", false: "no n false 0 nein non - – — ✗ ☐"})

// Answer reads a yes or a no. An empty cell is a no.
func Answer(text string) (yes, ok bool) {
	yes, ok = answers[strings.ToLower(text)]
	return yes, ok || text == ""
}

var priorities = index(map[string]string{
	"1": "low lowest verylow lo l minor niedrig",
	"2": "normal medium med mid m standard regular routine default moderate mittel",
	"4": "high hi h important major hoch",
	"8": "rush urgent critical highest veryhigh asap emergency expedite hot blocker dringend eilig",
})

// NormalPriority is that of a job whose cell is empty.
const NormalPriority = "normal"

// Priority returns the weight of a word such as "High" or "1 - Urgent", or "".
func Priority(text string) string {
	return priorities[strings.TrimSuffix(withoutRank(text), "priority")]
}

// IsAny reports whether a cell stands for every machine, or every family.
func IsAny(text string) bool {
	switch layout.KeyOf(text) {
	case "*", "any", "all", "both", "either", "anywhere", "other", "others", "default", "allmachines", "anymachine", "alllines", "anyline", "alle":
		return true
	}
	return false
}

// IsNoFamily reports whether a label stands for a machine that is set up for nothing.
func IsNoFamily(text string) bool {
	switch layout.KeyOf(text) {
	case "", "-", "–", "—", "none", "na", "start", "initial", "init", "idle", "empty", "clean", "first", "cold", "begin":
		return true
	}
	return false
}
