package grid

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// A numberFormat is what a cell's format says that its number means.
type numberFormat struct {
	date, clock bool
	// fractions says that it shows parts of a second.
	fractions bool
	// unit is the unit of time that it shows after a plain number.
	unit string
	// digits is the width to which it pads a whole number with zeros.
	digits int
}

var (
	plainFormat    = numberFormat{}
	dateFormat     = numberFormat{date: true}
	dateTimeFormat = numberFormat{date: true, clock: true}
	timeFormat     = numberFormat{clock: true}
)

// builtInFormat knows the formats of ECMA-376, part 1, 18.8.30.
func builtInFormat(id string) numberFormat {
	switch n, _ := strconv.Atoi(id); {
	case n == 22:
		return dateTimeFormat
	case n == 47:
		return numberFormat{clock: true, fractions: true}
	case 18 <= n && n <= 21, 32 <= n && n <= 35, 45 <= n && n <= 47:
		return timeFormat
	case 14 <= n && n <= 17, 27 <= n && n <= 36, 50 <= n && n <= 58:
		return dateFormat
	}
	return plainFormat
}

const widestPadding = 20

// literals are the parts of a format code that stand for no part of a date.
var literals = pattern.New(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|am/pm`)

// labelled matches a code such as 0.0 "h", and captures what follows the number.
var labelled = pattern.New(`^(?:[#0,.]*[#0]|general)((?:"[^"]*"|\\.| )+)(?:;|$)`)

// daysAndHours matches the code of a length such as d:hh:mm, which has no month or year.
var daysAndHours = pattern.New(`^[^dmy]*dd?[^dmy]*h[^dy]*(?:;|$)`)

func formatOfCode(code string) numberFormat {
	code = strings.ToLower(code)
	if parts := labelled.FindStringSubmatch(code); parts != nil {
		if label := strings.NewReplacer(`"`, "", `\`, "", " ", "").Replace(parts[1]); notation.ParseUnit(label).Name != "" {
			return numberFormat{unit: label}
		}
	}
	if strings.Trim(code, "0") == "" {
		return numberFormat{digits: min(len(code), widestPadding)}
	}
	code = literals.ReplaceAllString(code, "")
	fractions := strings.Contains(code, "s.0") || strings.Contains(code, "s,0") || strings.Contains(code, "s].0")
	switch date, clock := strings.ContainsAny(code, "dy"), strings.ContainsAny(code, "hs"); {
	case strings.ContainsAny(code, "#?") || strings.HasPrefix(code, "0"):
		return plainFormat
	case date && clock && !daysAndHours.MatchString(code):
		return numberFormat{date: true, clock: true, fractions: fractions}
	case clock || strings.Contains(code, "[m"):
		return numberFormat{clock: true, fractions: fractions}
	case date || strings.Contains(code, "mmm"):
		return dateFormat
	}
	return plainFormat
}

// show sets a cell to a stored number, or to the date or time that this stands for.
func (f numberFormat) show(cell *Cell, stored string, from1904 bool) {
	cell.Text, cell.Typed = stored, true
	switch {
	case f.unit != "":
		cell.Text += " " + f.unit
	case len(stored) < f.digits && strings.Trim(stored, "0123456789") == "":
		cell.Text = strings.Repeat("0", f.digits-len(stored)) + stored
	case f.date || f.clock:
		if serial, err := strconv.ParseFloat(stored, 64); err == nil {
			f.showSerial(cell, serial, from1904)
		}
	}
}

func (f numberFormat) showSerial(cell *Cell, serial float64, from1904 bool) {
	const lastSerial, longestTime = 2958466, 10_000 // the year 9999; 27 years
	if !(0 <= serial && serial < lastSerial) {
		return
	}
	if cell.Typed = false; f.clock && (serial < 1 || serial < longestTime && !f.date) {
		// A workbook keeps milliseconds. Unless they are shown or exact, they are the noise of a formula.
		exact := serial * secondsPerDay * 1000
		milliseconds := int64(math.Round(exact))
		if !f.fractions && math.Abs(exact-float64(milliseconds)) > 1e-4 {
			milliseconds = 1000 * int64(math.Round(exact/1000))
		}
		seconds := milliseconds / 1000
		fraction := strings.TrimRight(fmt.Sprintf(".%03d", milliseconds%1000), ".0")
		cell.Text, cell.Clock = fmt.Sprintf("%d:%02d:%02d%s", seconds/3600, seconds/60%60, seconds%60, fraction), true
		return
	}
	if from1904 {
		serial += 1462
	}
	at, form := time.Unix(SerialSeconds(serial), 0), time.DateTime+".999"
	if f.fractions {
		at = time.UnixMilli(int64(math.Round((serial - serialOf1970) * secondsPerDay * 1000)))
	}
	if !f.clock && at.Unix()%secondsPerDay == 0 {
		form = time.DateOnly
	}
	cell.Text = at.UTC().Format(form)
}

var isoDuration = pattern.New(`^P(?:(\d{1,6})D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$`)

// showISO sets a cell to a date, a time or a duration that a Strict workbook
// stores as ISO 8601, and gives it the text that the same number would have.
func (f numberFormat) showISO(cell *Cell, stored string) {
	cell.Text = stored
	if parts := isoDuration.FindStringSubmatch(stored); parts != nil {
		var seconds float64
		for i, each := range []float64{secondsPerDay, 3600, 60, 1} {
			count, _ := strconv.ParseFloat(parts[i+1], 64) // none is zero
			seconds += count * each
		}
		numberFormat{clock: true, fractions: f.fractions}.showSerial(cell, seconds/secondsPerDay, false)
		return
	}
	const dayZero = "1899-12-30T"
	text := strings.TrimSuffix(stored, "Z")
	if !f.date && !f.clock {
		f = numberFormat{date: true, clock: strings.Contains(text, ":")}
	}
	for _, whole := range []string{text, text + ":00", text + "T00:00:00", dayZero + strings.TrimPrefix(text, "T")} {
		if at, err := time.Parse("2006-01-02T15:04:05", whole); err == nil {
			f.showSerial(cell, float64(at.UnixMilli()+serialOf1970*secondsPerDay*1000)/(secondsPerDay*1000), false)
			return
		}
	}
}

const (
	secondsPerDay = 24 * 60 * 60
	serialOf1970  = 25569
)

// SerialSeconds turns a workbook's day number into whole seconds since 1970.
func SerialSeconds(serial float64) int64 {
	return int64(math.Round((serial - serialOf1970) * secondsPerDay))
}
