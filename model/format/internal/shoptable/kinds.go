package shoptable

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

func (t *Table) move(from, to Role) {
	if t.Has(from) && !t.Has(to) {
		t.Columns[to] = t.Columns[from]
		delete(t.Columns, from)
	}
}

// Demote leaves columns unread, and so to be warned of.
func (t *Table) Demote(roles ...Role) {
	for _, role := range roles {
		if t.Has(role) {
			t.Others = append(t.Others, t.Columns[role])
			delete(t.Columns, role)
		}
	}
}

// Promote gives a role to the i-th of the other columns.
func (t *Table) Promote(role Role, i int) {
	h := t.Others[i]
	h.Meaning = meaning{Field: role, Certainty: layout.Guessed}
	t.Columns[role], t.Others = h, slices.Delete(t.Others, i, i+1)
}

// settle decides the roles that depend on the other columns.
func (t *Table) settle() {
	switch t.Kind {
	case Setups:
		if !t.Has(From) && !t.Has(To) && len(t.Others) == 1 { // a time for each family
			t.Promote(To, 0)
		}
		if t.Has(From, To) && !t.Has(Time) && !t.Has(Cost) { // the one column of numbers
			isNumber := func(h Heading) bool { return notation.IsValue(h.Example) && !IsDate(h.Example) }
			if i := slices.IndexFunc(t.Others, isNumber); i >= 0 && !slices.ContainsFunc(t.Others[i+1:], isNumber) &&
				(t.Others[i].Unit.Seconds > 0 || setupWord.MatchString(t.Others[i].Key())) && !costWord.MatchString(t.Others[i].Text) {
				t.Promote(Time, i)
			}
		}
	case Precedence:
		// Beside a job, "After" names what it comes after. Beside "Before", it names the later job.
		if t.Has(Job) && t.Has(From) != t.Has(To) {
			t.move(To, Predecessor)
			t.move(From, Successor)
		}
		t.move(From, Predecessor)
		t.move(To, Successor)
		t.move(Job, Successor)
		t.move(Job, Predecessor)
	case Machines:
		if t.Has(To) && isClock(t.Columns[Ready].Example) {
			t.move(Ready, From)
		}
		if !t.Has(To) {
			t.move(From, Ready)
		}
		if _, isSpan := notation.ParseShifts(t.Columns[Shift].Example, notation.EveryDay); isSpan {
			t.move(Shift, Hours)
		}
		if t.Columns[Speed].Per.Seconds > 0 {
			t.move(Speed, Rate)
		}
		if _, isAnswer := Answer(t.Columns[Ready].Example); isAnswer && !notation.IsValue(t.Columns[Ready].Example) && t.Columns[Ready].Example != "" {
			t.Demote(Ready)
		}
		if !t.HasHours() {
			t.Demote(Days, From, To, Hours)
		}
		// "Machine" beside "Work center": the second names the group.
		if i := slices.IndexFunc(t.Others, func(h Heading) bool { return h.Field == Machine }); i >= 0 && !t.Has(Group) {
			t.Promote(Group, i)
		}
	case Shifts:
		if _, isSpan := notation.ParseShifts(t.Columns[Shift].Example, notation.EveryDay); isSpan {
			t.move(Shift, Hours)
		}
		if _, isSpan := notation.ParseShifts(t.Columns[Lunch].Example, notation.EveryDay); !isSpan { // a length does not say when
			t.Demote(Lunch)
		}
	case Breaks:
		if _, isDay := notation.ParseDays(t.Columns[Date].Example); isDay && !notation.IsValue(t.Columns[Date].Example) {
			t.move(Date, Days)
		}
		if days := t.Columns[Days]; (t.Has(Date) || IsDate(t.Columns[From].Example)) && notation.IsValue(days.Example) {
			days.Unit = notation.Day
			t.Columns[Days] = days
			t.move(Days, Time)
		}
		// Some hours of a day do not say which.
		if day, _ := notation.ParseStamp(t.Columns[Date].Example); !t.Has(From) && !day.HasTime && t.Columns[Time].Unit != notation.Day {
			t.Demote(Time)
		}
	default:
	}
}

func isClock(text string) bool {
	_, ok := notation.ParseClock(text)
	return ok
}

// IsDate reports whether the text has a date in it.
func IsDate(text string) bool {
	stamp, err := notation.ParseStamp(text)
	return err == nil && stamp.HasDate
}

// HasHours reports whether the rows give times of day that recur.
func (t *Table) HasHours() bool {
	_, isSpan := notation.ParseShifts(t.Columns[Hours].Example, notation.EveryDay)
	for _, day := range t.Across {
		for _, row := range t.Rows[:min(layout.Reach, len(t.Rows))] {
			_, spans := notation.ParseShifts(row.Cell(day.At).Text, notation.EveryDay)
			isSpan = isSpan || spans
		}
	}
	return !t.Has(Date) && (isSpan || t.Has(From) && (t.Has(To) || t.Has(Hours)) && isClock(t.Columns[From].Example))
}

var closureWord = pattern.New(`(?i)holiday|reason|down|closed|unavailable|maintenance`)

// fits reports whether the headers and the first values are those of the kind.
// Without a name that says so, a table needs better evidence.
func (t *Table) fits(named, given bool, caption []string) bool {
	from, plain := t.Columns[From].Example, len(t.Others) == 0
	// The hours and holidays of people are not those of machines.
	if (t.Kind == Shifts || t.Kind == Breaks) && !t.Has(Machine) && (resourceWord.MatchString(spaced(caption[0])) ||
		!t.Has(Shift) && slices.ContainsFunc(t.Others, func(h Heading) bool { return resourceWord.MatchString(spaced(h.Text)) && !notation.IsValue(h.Example) })) {
		return false
	}
	switch t.Kind {
	case Setups:
		if !t.Has(From) {
			return named && t.Has(To, Time) && !t.Has(Machine) && !t.Has(Cost)
		}
		timed := IsDate(from) || strings.Contains(from, ":") && isClock(from)
		return t.Has(From, To) && (t.Has(Time) || t.Has(Cost)) && !timed && (named || Named(caption[0]) != Precedence && Named(caption[0]) != Breaks &&
			(!notation.IsValue(from) || setupWord.MatchString(t.Columns[Time].Key())))
	case Shifts:
		_, onDays := notation.ParseDays(t.Columns[Days].Example)
		return t.HasHours() && (named || onDays && !notation.IsValue(t.Columns[Days].Example) || t.Across != nil || t.Has(Shift) && plain)
	case Breaks:
		spans := t.Has(From) && (t.Has(To) || t.Has(Time)) && (notation.IsValue(from) || isClock(from))
		dated := t.Has(Date) && (IsDate(t.Columns[Date].Example) || named && notation.IsValue(t.Columns[Date].Example))
		says := false
		for _, h := range t.Columns {
			says = says || closureWord.MatchString(h.Text)
		}
		// Dates on a sheet of shifts are as likely those of work, and Start and End those of a plan.
		ofWork := Named(caption[0]) == Shifts
		bare := (given || t.Has(Machine) && (dated || t.Columns[From].Key() == "from") || t.Columns[From].Key() == "from" && IsDate(from)) && !ofWork
		return (spans || dated) && (named || plain && (says || bare))
	case Precedence:
		sure := words[Precedence]()[t.Columns[Predecessor].Key()].Field == Predecessor || words[Precedence]()[t.Columns[Successor].Key()].Field == Successor
		return t.Has(Predecessor, Successor) && (named || plain && (sure || given || t.Columns[Predecessor].Key() != "from"))
	case Resources:
		return t.Has(Resource, Capacity) && notation.IsValue(t.Columns[Capacity].Example) && (named || t.Columns[Resource].Certainty >= layout.Surely && plain ||
			t.Columns[Capacity].Certainty >= layout.Surely && t.Columns[Resource].Certainty >= layout.Surely)
	default:
		described := t.Has(Ready) && t.Columns[Ready].Field == Ready || t.Has(Speed) || t.Has(Rate) || t.Has(Family)
		return t.Has(Machine) && (named || !t.hasJobs() && (t.Columns[Machine].Key() == "resource" && t.Has(Speed) ||
			t.Columns[Machine].Certainty >= layout.Likely && (described || plain && !t.Has(Ready) || given)))
	}
}

// hasJobs reports whether a column names jobs, as one of a plan or a log does.
func (t *Table) hasJobs() bool {
	return slices.ContainsFunc(t.Others, func(h Heading) bool {
		return words[Precedence]()[h.Key()] == meaning{Field: Job, Certainty: layout.Surely}
	})
}
