// Package notation reads numbers, units and dates in the ways people write them.
package notation

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A Mark separates a number's whole part from its decimals; the other Mark may
// then group its thousands.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// Each error completes a sentence that begins with the text.
var (
	ErrNotNumber = errors.New("is not a number")
	ErrRange     = errors.New("is too large or too small to calculate with")
)

func numeralPattern(mark, group string) *pattern.Pattern {
	return pattern.New(`^([+-]?)(\d*|[1-9]\d{0,2}(?:[` + group + ` '’]\d{3})+)(?:[` + mark + `](\d*))?(?:[eE]([+-]?\d{1,3}))?$`)
}

var numerals = map[Mark]*pattern.Pattern{Point: numeralPattern(".", ","), Comma: numeralPattern(",", ".")}

// shortDecimal reads the commonest numbers without a pattern.
func shortDecimal(text string, mark Mark) (ratio.Ratio, bool) {
	if len(text) >= noisyDigits || text == "" || text == string(rune(mark)) {
		return ratio.Ratio{}, false
	}
	num, den := int64(0), int64(0)
	for _, b := range []byte(text) {
		switch {
		case '0' <= b && b <= '9':
			num, den = 10*num+int64(b-'0'), 10*den
		case b == byte(mark) && den == 0:
			den = 1
		default:
			return ratio.Ratio{}, false
		}
	}
	return ratio.New(num, max(den, 1)), true
}

// numeral reads a number with nothing around it. Cleaned says that its last
// digits were taken for the noise of floating point.
func numeral(text string, mark Mark) (value ratio.Ratio, cleaned bool, err error) {
	parts := numerals[mark].FindStringSubmatch(text)
	if parts == nil || parts[2]+parts[3] == "" {
		return value, false, ErrNotNumber
	}
	digits := strings.Map(keepDigit, parts[2]) + parts[3]
	exponent, _ := strconv.Atoi(parts[4]) // none is zero
	significant := strings.TrimRight(digits, "0")
	exponent += len(digits) - len(significant) - len(parts[3])
	significant = strings.TrimLeft(significant, "0")

	value = scientific(significant, exponent)
	if len(significant) >= noisyDigits && exponent < -5 {
		if meant := denoise(significant, exponent); meant != value {
			value, cleaned = meant, true
		}
	}
	if !value.Valid() {
		return value, false, ErrRange
	}
	if parts[1] == "-" {
		value.Num = -value.Num
	}
	return value, cleaned, nil
}

func keepDigit(r rune) rune {
	if '0' <= r && r <= '9' {
		return r
	}
	return -1
}

// scientific returns digits·10^exponent, or no number if that does not fit.
func scientific(digits string, exponent int) ratio.Ratio {
	n, err := strconv.ParseInt("0"+digits, 10, 64)
	if err != nil {
		return ratio.Ratio{}
	}
	value := ratio.Int(n)
	for ; exponent > 0; exponent-- {
		value = value.Mul(ratio.Int(10))
	}
	for ; exponent < 0; exponent++ {
		value = value.Div(ratio.Int(10))
	}
	return value
}

// noisyDigits is the length from which a decimal is likelier a printed float than a measurement.
const noisyDigits = 14

// denoise returns what a long decimal stands for: a simple fraction if it is
// one to its last digit, as 0.333333333333333 is, and otherwise its first 15
// digits, which are all that a spreadsheet keeps.
func denoise(digits string, exponent int) ratio.Ratio {
	x, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(exponent), 64) // out of range fails below
	tolerance := max(math.Pow10(exponent), x*1e-15)
	// About q²·tolerance of all numbers lie that near some fraction with a denominator up to q.
	largest := min(3600, math.Sqrt(1e-4/tolerance))
	num, den, lastNum, lastDen := math.Floor(x), 1.0, 1.0, 0.0
	for rest := x - num; den <= largest; {
		if num > 0 && math.Abs(x-num/den) <= tolerance {
			return ratio.New(int64(num), int64(den))
		}
		term := math.Floor(1 / rest)
		rest = 1/rest - term
		num, den, lastNum, lastDen = term*num+lastNum, term*den+lastDen, num, den
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', 14, 64), "e")
	exponent, err := strconv.Atoi(power)
	if err != nil {
		return ratio.Ratio{}
	}
	return scientific(strings.Map(keepDigit, mantissa), exponent-14)
}
