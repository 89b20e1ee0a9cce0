package notation

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// An Order is a set of ways to take the three numbers of a date.
type Order uint8

// The orders. YearFirst is in question only for a date such as 26-03-16.
const (
	DayFirst Order = 1 << iota
	MonthFirst
	YearFirst
	AnyOrder = DayFirst | MonthFirst | YearFirst
)

// Each error completes a sentence that begins with the text.
var (
	ErrNotDate    = errors.New("is not a date")
	ErrNoSuchDate = errors.New("is no date or time that exists")
)

// A Stamp is a date, a time of day or both, perhaps in more than one reading.
type Stamp struct {
	// Orders are those in which it is a date: all, if it spells itself out.
	Orders           Order
	HasDate, HasTime bool
	// Dotted marks the form 31.01.2026, which custom reads day first.
	Dotted bool
	// Offset is in seconds east of Greenwich, if Zoned.
	Offset int64
	Zoned  bool

	days  [3]int64 // since 1970, by order
	clock ratio.Ratio
}

// Seconds returns the wall-clock time since 1970, or since midnight if there is
// no date. It is no number unless the given orders leave exactly one reading.
func (s Stamp) Seconds(orders Order) ratio.Ratio {
	var day ratio.Ratio
	for i, days := range s.days {
		if orders&s.Orders&(1<<i) != 0 {
			if day.Valid() && day.Num != days {
				return ratio.Ratio{}
			}
			day = ratio.Int(days)
		}
	}
	return day.Mul(ratio.Int(Day.Seconds)).Add(s.clock)
}

var (
	timeOfDay   = pattern.New(`^(\d{1,5})(?::(\d\d)(?::(\d\d(?:[.,]\d{1,9})?))?)? ?(?:([ap])\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
	numericDate = pattern.New(`^(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})(?:$|t|,? +)(.*)$`)
	dayAndMonth = pattern.New(`^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)(?:$|,? +)(.*)$`)
	monthAndDay = pattern.New(`^([a-z]{3,9})\.?[- ](\d{1,2})(?:st|nd|rd|th)?,?[- ](\d{4})(?:$|,? +)(.*)$`)
	spokenTime  = pattern.New(`^(\d{1,2})(?: ?h ?|:|\.)(\d\d)(?: ?uhr| ?h)?$`)
	weekday     = pattern.New(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`)
)

// ParseStamp reads such texts as "2026-03-16T08:30+01:00", "16/03/2026 8:30",
// "Mon, 16 Mar 2026", "March 16, 2026 8:30 pm", "16/03/2026 8h30" and "08:30".
func ParseStamp(text string) (Stamp, error) {
	if _, number := shortDecimal(text, Point); number || len(text) > longestValue {
		return Stamp{}, ErrNotDate
	}
	text = weekday.ReplaceAllString(strings.ToLower(plain(text)), "")
	s := Stamp{clock: ratio.Int(0), HasDate: true}
	if parts := numericDate.FindStringSubmatch(text); parts != nil {
		s.readNumbers(parts[1], parts[3], parts[4], parts[2])
		text = parts[5]
	} else if parts := dayAndMonth.FindStringSubmatch(text); parts != nil {
		s.set(AnyOrder, parts[3], monthNumber(parts[2]), parts[1])
		text = parts[4]
	} else if parts := monthAndDay.FindStringSubmatch(text); parts != nil {
		s.set(AnyOrder, parts[3], monthNumber(parts[1]), parts[2])
		text = parts[4]
	} else {
		s.Orders, s.HasDate = AnyOrder, false
	}
	if s.HasDate && strings.Contains(text, "h") { // alone, 8h30 is a length
		text = spokenTime.ReplaceAllString(text, "$1:$2")
	}
	if text != "" || !s.HasDate {
		if err := s.readTime(text); err != nil {
			return Stamp{}, err
		}
	}
	if s.Orders == 0 {
		return Stamp{}, ErrNoSuchDate
	}
	return s, nil
}

func (s *Stamp) readNumbers(a, b, c, separator string) {
	if len(a) == 4 {
		s.set(AnyOrder, a, b, c)
		return
	}
	s.Dotted = separator == "."
	s.set(DayFirst, c, b, a)
	s.set(MonthFirst, c, a, b)
	if separator == "-" {
		s.set(YearFirst, a, b, c)
	}
}

// set adds a reading for the given orders, if that date exists.
func (s *Stamp) set(orders Order, yearText, monthText, dayText string) {
	year, month, day := number(yearText), time.Month(number(monthText)), number(dayText)
	if len(yearText) == 2 {
		year += 2000
	}
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if year < 1000 || date.Month() != month || date.Day() != day {
		return
	}
	s.Orders |= orders
	for i := range s.days {
		if orders&(1<<i) != 0 {
			s.days[i] = date.Unix() / Day.Seconds
		}
	}
}

func (s *Stamp) readTime(text string) error {
	parts := timeOfDay.FindStringSubmatch(text)
	if parts == nil || parts[2]+parts[4] == "" {
		return ErrNotDate
	}
	hour, half, zone := number(parts[1]), parts[4], parts[5]
	if number(parts[2]) > 59 || parts[3] >= "60" || half != "" && hour > 12 {
		return ErrNoSuchDate
	}
	if half != "" {
		hour %= 12
	}
	if half == "p" {
		hour += 12
	}
	s.HasTime, s.clock = true, clockSeconds([]string{strconv.Itoa(hour), parts[2], parts[3]})
	if s.HasDate && s.clock.Float() > float64(Day.Seconds) {
		return ErrNoSuchDate
	}
	if s.Zoned = zone != ""; s.Zoned && (zone[0] == '+' || zone[0] == '-') {
		s.Offset = clockSeconds([]string{zone[1:3], strings.TrimPrefix(zone[3:], ":"), ""}).Num
		if zone[0] == '-' {
			s.Offset = -s.Offset
		}
	}
	return nil
}

// number reads digits that a pattern has checked; none are zero.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func monthNumber(name string) string {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), name) {
			return strconv.Itoa(int(month))
		}
	}
	return ""
}
