package notation

import (
	"strings"

	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// Week is the period of shifts.
var Week = Unit{"weeks", 7 * 86400}

// Days is a set of weekdays, in which Monday is bit 0.
type Days uint8

// EveryDay holds all seven.
const EveryDay Days = 1<<7 - 1

// Has reports whether the set holds a day, counted from Monday as 0.
func (d Days) Has(day int) bool { return d&(1<<day) != 0 }

var dayNumbers = func() map[string]int {
	numbers := map[string]int{}
	for day, names := range []string{
		"1 m mo mon monday montag lun lundi lunes", "2 tu tue tues tuesday di dienstag mar mardi martes",
		"3 w we wed weds wednesday mi mittwoch mer mercredi miércoles", "4 th thu thur thurs thursday do donnerstag jeu jeudi jueves",
		"5 f fr fri friday freitag ven vendredi viernes", "6 sa sat saturday samstag sam samedi sábado",
		"7 su sun sunday so sonntag dim dimanche domingo",
	} {
		for name := range strings.FieldsSeq(names) {
			if numbers[name] = day; strings.HasSuffix(name, "day") {
				numbers[name+"s"] = day
			}
		}
	}
	return numbers
}()

var (
	daySets = map[string]Days{
		"weekday": 0x1f, "weekdays": 0x1f, "workdays": 0x1f, "workingdays": 0x1f, "businessdays": 0x1f, "werktags": 0x1f,
		"weekend": 0x60, "weekends": 0x60, "daily": EveryDay, "everyday": EveryDay, "all": EveryDay, "alldays": EveryDay,
		"allweek": EveryDay, "*": EveryDay, "täglich": EveryDay,
	}
	through      = pattern.New(` *(?:[-–—]|\.\.+| to | through | thru | till | until | bis ) *`)
	betweenDays  = pattern.New(`(?: and |[,;/+&|\s])+`)
	clockReading = pattern.New(`^(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d))?|[.,](00|15|30|45|5|0)|([0-5]\d))? ?(?:([ap])\.?m\.?|h|uhr)?$`)
	spanOfHours  = pattern.New(`(\d[\d:.h]*(?: ?[ap]\.?m\.?)?|noon|midnight)-(\d[\d:.h]*(?: ?[ap]\.?m\.?)?|noon|midnight)`)
)

// ParseDays reads such texts as "Mon-Fri", "Sat, Sun", "Fri to Mon", "1-5" and "weekdays".
func ParseDays(text string) (days Days, ok bool) {
	text = strings.ToLower(plain(text))
	if set := daySets[strings.ReplaceAll(text, " ", "")]; set != 0 {
		return set, true
	}
	for _, part := range betweenDays.Regexp().Split(through.ReplaceAllString(text, "-"), -1) {
		if days |= daySets[part]; daySets[part] != 0 || part == "" {
			continue
		}
		from, to, isRange := strings.Cut(strings.ReplaceAll(part, ".", ""), "-")
		if !isRange {
			to = from
		}
		first, knownFirst := dayNumbers[from]
		last, knownLast := dayNumbers[to]
		if !knownFirst || !knownLast {
			return 0, false
		}
		for days |= 1 << first; first != last; days |= 1 << first {
			first = (first + 1) % 7
		}
	}
	return days, days != 0
}

// ParseClock reads a time of day, such as "6", "06:30", "0630", "6.30" or "6 pm", as seconds since midnight.
func ParseClock(text string) (seconds int64, ok bool) {
	switch text = strings.ToLower(plain(text)); text {
	case "noon":
		return 12 * Hour.Seconds, true
	case "midnight":
		return 0, true
	}
	parts := clockReading.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	hour, minute := number(parts[1]), number(parts[2]+parts[4]+parts[5])
	if parts[4] == "5" {
		minute = 30
	}
	if half := parts[6]; half != "" {
		if hour > 12 {
			return 0, false
		}
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	seconds = int64(3600*hour + 60*minute + number(parts[3]))
	return seconds, seconds <= Day.Seconds
}

// A Shift recurs on some days. Its times are seconds since the midnight before its start.
type Shift struct {
	Days     Days
	From, To int64
}

// NewShift makes a shift that ends on the next day unless it ends after its start.
func NewShift(days Days, from, to int64) Shift {
	if to <= from {
		to += Day.Seconds
	}
	return Shift{days, from, to}
}

// IsClosed reports whether a cell says that there is no work.
func IsClosed(text string) bool {
	switch strings.ToLower(text) {
	case "", "-", "–", "—", "closed", "off", "none", "no", "n/a", "free", "rest":
		return true
	}
	return false
}

// ParseShifts reads such texts as "6-14, 14:30-22" and "Mon-Fri 06:00-22:00; Sat 8am-2pm".
// Hours with no days before them are on those named last, or else on the given ones.
func ParseShifts(text string, days Days) (shifts []Shift, ok bool) {
	text = through.ReplaceAllString(strings.ToLower(plain(text)), "-")
	switch strings.ReplaceAll(text, " ", "") {
	case "24h", "24hours", "allday", "24/7":
		return []Shift{NewShift(days, 0, 0)}, true
	}
	const between = " ,;:/+&|\n"
	done := 0
	for _, at := range spanOfHours.Regexp().FindAllStringSubmatchIndex(text, -1) {
		if before := strings.Trim(text[done:at[0]], between); before != "" && before != "and" {
			if days, ok = ParseDays(before); !ok {
				return nil, false
			}
		}
		from, knownFrom := ParseClock(text[at[2]:at[3]])
		to, knownTo := ParseClock(text[at[4]:at[5]])
		if !knownFrom || !knownTo {
			return nil, false
		}
		shifts, done = append(shifts, NewShift(days, from, to)), at[1]
	}
	return shifts, shifts != nil && strings.Trim(text[done:], between) == ""
}
