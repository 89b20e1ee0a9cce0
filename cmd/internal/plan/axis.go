package plan

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/takt-solver/takt/model/format"
)

// A window is a stretch of time, in the instance's integers, of positive length.
type window struct {
	from, to float64
	squeeze  *squeeze
}

func newWindow(from, to int64) window {
	return window{from: float64(from), to: float64(max(to, from+1))}
}

// share returns how far into the window a time is drawn, from 0 to 1.
func (w window) share(t float64) float64 {
	left := w.squeeze.drawn(w.from)
	return min(max((w.squeeze.drawn(t)-left)/(w.squeeze.drawn(w.to)-left), 0), 1)
}

// at is the inverse of share.
func (w window) at(share float64) float64 {
	left := w.squeeze.drawn(w.from)
	return w.squeeze.time(left + share*(w.squeeze.drawn(w.to)-left))
}

// meets reports whether some of the time from start up to end lies in the window.
func (w window) meets(start, end int64) bool {
	return start < end && float64(start) < w.to && w.from < float64(end)
}

func (w window) holds(t int64) bool { return w.from <= float64(t) && float64(t) <= w.to }

// A mark is a labelled time on an axis.
type mark struct {
	at    float64
	label string
}

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	week   = 7 * day
)

// marks returns times in the window that are round in the user's terms, so few
// that their labels fit in the given number of characters.
func (w window) marks(units format.Units, characters int) []mark {
	if w.squeeze != nil {
		return w.squeezedMarks(units, characters)
	}
	const space = 3
	for most := min(12, max(1, characters/(1+space))); ; most-- {
		var marks []mark
		if byCalendar(units) {
			marks = w.calendarMarks(units, most)
		} else {
			marks = w.numberMarks(units, most)
		}
		if len(marks) < 2 || most == 1 {
			return marks
		}
		widest := max(len(marks[0].label), len(marks[len(marks)-1].label))
		if float64(widest+space) <= float64(characters)*(marks[1].at-marks[0].at)/(w.to-w.from) {
			return marks
		}
	}
}

// byCalendar reports whether the user writes points in time as dates or times of day.
func byCalendar(units format.Units) bool { return strings.Contains(units.Point(0), ":") }

// roundStep returns the first of 1, 2 and 5 times a power of ten that reaches least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// multiples marks the multiples of step on a scale that is zero + tick·t at time t.
func (w window) multiples(zero, tick, step float64, label func(float64) string) (marks []mark) {
	const slack = 1e-9
	first := math.Ceil((zero+tick*w.from)/step - slack)
	last := math.Floor((zero+tick*w.to)/step + slack)
	for i := range int(last-first) + 1 {
		value := (first + float64(i)) * step
		marks = append(marks, mark{(value - zero) / tick, label(value)})
	}
	return marks
}

func (w window) numberMarks(units format.Units, most int) []mark {
	tick := units.LengthValue(1)
	step := roundStep(tick * max(1, (w.to-w.from)/float64(most)))
	places := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	return w.multiples(0, tick, step, func(value float64) string { return strconv.FormatFloat(value, 'f', places, 64) })
}

// calendarMarks serves dates and times of day.
func (w window) calendarMarks(units format.Units, most int) []mark {
	zero := float64(units.Time(0).Unix())
	tick := max(units.Time(1).Sub(units.Time(0)), time.Nanosecond).Seconds()
	least := tick * (w.to - w.from) / float64(most)
	step := week * roundStep(least/week)
	for _, round := range []float64{1, 5, 15, 30, minute, 5 * minute, 15 * minute, 30 * minute, hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, week} {
		if round >= least {
			step = round
			break
		}
	}
	layout := "2 Jan 15:04"
	switch {
	case step < minute:
		layout += ":05"
	case step > week:
		layout = "2 Jan 2006"
	case step >= day:
		layout = "Mon 2 Jan"
	}
	if !units.Dated() {
		return w.multiples(zero, tick, step, clock)
	}
	const monday = 4 * day // the first in Unix time; weeks count from it
	return w.multiples(zero-monday, tick, step, func(seconds float64) string {
		return time.Unix(int64(seconds)+monday, 0).UTC().Format(layout)
	})
}

// clock writes a time of day, whose hours go on past 24.
func clock(seconds float64) string {
	s := int64(seconds)
	return strings.TrimSuffix(fmt.Sprintf("%02d:%02d:%02d", s/hour, s%hour/minute, s%minute), ":00")
}
