package notation

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A Unit of time has no Seconds if its length varies, as a month's or a shift's does.
type Unit struct {
	Name    string
	Seconds int64
}

// The units that others are written in terms of.
var (
	Second = Unit{"s", 1}
	Minute = Unit{"min", 60}
	Hour   = Unit{"h", 3600}
	Day    = Unit{"d", 86400}
)

var units = func() map[string]Unit {
	byWord := map[string]Unit{}
	for unit, words := range map[Unit]string{
		Second:              "s sec secs second seconds sek",
		Minute:              "min mins minute minutes minuten minutos",
		Hour:                "h hr hrs hour hours std stunden heures horas",
		Day:                 "d day days tage jours dias",
		Week:                "wk wks week weeks wochen",
		{"ms", 0}:           "ms msec milliseconds",
		{"months", 0}:       "month months",
		{"years", 0}:        "yr yrs year years",
		{"shifts", 0}:       "shift shifts",
		{"working days", 0}: "workdays workingdays businessdays",
	} {
		for word := range strings.FieldsSeq(words) {
			byWord[word] = unit
		}
	}
	return byWord
}()

// ParseUnit returns the unit that a word names, or the zero Unit.
func ParseUnit(word string) Unit {
	return units[strings.ToLower(strings.TrimSuffix(strings.ReplaceAll(word, " ", ""), "."))]
}

// A Quantity is a number, perhaps with a unit of time.
type Quantity struct {
	Value ratio.Ratio
	Unit  Unit
	// Colons counts those of a length written as 1:30 or 1:30:00, which is in hours.
	Colons int
	// Money says that it came with a currency or a per cent sign, and is no time.
	Money bool
	// Cleaned says that its last digits were dropped as floating-point noise.
	Cleaned bool
}

// longestValue spares the patterns any long text.
const longestValue = 64

var (
	withColons = pattern.New(`^(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$`)
	withUnit   = pattern.New(`^([+-]?[\d.,][\d.,' ]*?(?:[eE][+-]?\d{1,3})?) ?([\pL]+\.?) ?(\d.*)?$`)
	currency   = pattern.New(`^(?:\p{Sc}|EUR|USD|GBP|CHF) ?| ?(?:\p{Sc}|EUR|USD|GBP|CHF)$`)
)

// ParseQuantity reads such texts as "1,234.5", "1e3", "(5)", "€ 12", "50%",
// "90 min", "1h 30min", "1h30" and "1:30".
func ParseQuantity(text string, mark Mark) (Quantity, error) {
	if value, ok := shortDecimal(text, mark); ok {
		return Quantity{Value: value}, nil
	}
	if len(text) > longestValue || !strings.ContainsFunc(text, unicode.IsDigit) {
		return Quantity{}, ErrNotNumber
	}
	if value, cleaned, err := numeral(text, mark); err == nil {
		return Quantity{Value: value, Cleaned: cleaned}, nil
	}
	text = plain(text)
	if parts := withColons.FindStringSubmatch(text); parts != nil {
		return Quantity{Value: clockSeconds(parts[1:]).Div(ratio.Int(Hour.Seconds)), Unit: Hour, Colons: strings.Count(text, ":")}, nil
	}
	var q Quantity
	var err error
	bare, percent := strings.CutSuffix(text, "%")
	bare = currency.ReplaceAllString(strings.TrimSpace(bare), "")
	q.Money = bare != text
	if parts := withUnit.FindStringSubmatch(text); parts != nil && ParseUnit(parts[2]).Name != "" {
		return compound(parts[1], ParseUnit(parts[2]), parts[3], mark)
	}
	if q.Value, q.Cleaned, err = numeral(leadingSign(bare), mark); err == nil && percent {
		if q.Value = q.Value.Div(ratio.Int(100)); !q.Value.Valid() {
			err = ErrRange
		}
	}
	return q, err
}

// plain replaces full-width characters, unusual spaces and the typographic
// minus. It spares superscripts and fractions: 2² is not 22, nor 1½ 11/2.
func plain(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.No, r) }) {
		return text
	}
	return strings.ReplaceAll(norm.NFKC.String(text), "−", "-")
}

// leadingSign rewrites the accountants' (5) and 5- as -5.
func leadingSign(text string) string {
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		return "-" + text[1:len(text)-1]
	}
	if number, negative := strings.CutSuffix(text, "-"); negative {
		return "-" + number
	}
	return text
}

// compound reads a number of units, and adds the rest in smaller ones.
func compound(number string, unit Unit, rest string, mark Mark) (Quantity, error) {
	value, cleaned, err := numeral(number, mark)
	if err != nil || rest == "" {
		return Quantity{Value: value, Unit: unit, Cleaned: cleaned}, err
	}
	if strings.HasSuffix(rest, "m") { // only here can it not be months or metres
		rest += "in"
	} else if unit == Hour && len(rest) == 2 && rest < "60" && unicode.IsDigit(rune(rest[1])) {
		rest += "min"
	}
	more, err := ParseQuantity(rest, mark)
	if err != nil || number[0] == '-' || more.Unit.Seconds == 0 || more.Unit.Seconds >= unit.Seconds {
		return Quantity{}, ErrNotNumber
	}
	if value = value.Add(more.Value.Mul(ratio.New(more.Unit.Seconds, unit.Seconds))); !value.Valid() {
		return Quantity{}, ErrRange
	}
	return Quantity{Value: value, Unit: unit}, nil
}

// clockSeconds adds up hours, minutes and seconds that a pattern has checked; empty ones are zero.
func clockSeconds(parts []string) ratio.Ratio {
	total := ratio.Int(0)
	for _, part := range parts {
		value, _ := shortDecimal("0"+strings.ReplaceAll(part, ",", "."), Point)
		total = total.Mul(ratio.Int(60)).Add(value)
	}
	return total
}

// IsValue reports whether the text is a quantity or a date in any notation.
func IsValue(text string) bool {
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	for _, mark := range []Mark{Point, Comma} {
		if _, err := ParseQuantity(text, mark); err == nil {
			return true
		}
	}
	_, err := ParseStamp(text)
	return err == nil
}
