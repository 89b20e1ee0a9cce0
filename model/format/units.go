package format

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// Units turn an instance's integers back into its user's numbers and dates. The
// zero Units leave them as they are. A decimal is exact if it ends, and has 15
// significant digits if it does not, as 20 minutes in hours do not.
type Units struct {
	tick   ratio.Ratio // one step of time, in the user's unit
	cost   ratio.Ratio // one step of cost
	offset ratio.Ratio // what every schedule costs on top

	unit   notation.Unit // the user's unit of time, if known
	style  pointStyle
	origin int64          // time 0 in seconds of wall-clock time since 1970, or since midnight
	zone   model.Optional // the wall clock's seconds east of Greenwich, if the file says
}

// A pointStyle is how the user writes points in time.
type pointStyle int

const (
	asNumbers pointStyle = iota
	asDates
	asClock
)

var one = ratio.Int(1)

// TimeUnit returns a name such as "min", "h", "d" or "weeks", or "" if the file names none.
func (u Units) TimeUnit() string { return u.unit.Name }

// Dated reports whether points in time are dates.
func (u Units) Dated() bool { return u.style == asDates }

// Length writes a length of time as a decimal number of the user's unit.
func (u Units) Length(ticks int64) string { return decimal(ticks, u.tick, ratio.Ratio{}) }

// LengthValue is [Units.Length] for charts, whose axes also place points in time by it.
func (u Units) LengthValue(ticks int64) float64 { return float64(ticks) * u.tick.Or(one).Float() }

// Point writes a point in time as the file does: as a decimal, as a date such
// as "2026-03-02 08:30", or as a time of day.
func (u Units) Point(t int64) string {
	if u.style == asNumbers {
		return u.Length(t)
	}
	at := u.Time(t)
	seconds := at.Format(":05.999999999")
	if seconds == ":00" {
		seconds = ""
	}
	if u.style == asDates {
		return at.Format("2006-01-02 15:04") + seconds
	}
	if at.Unix() < 0 {
		u.origin = -u.origin
		return "-" + u.Point(-t)
	}
	return fmt.Sprintf("%02d:%02d%s", at.Unix()/3600, at.Minute(), seconds)
}

// Time returns the date of a point in time if the units are [Units.Dated]. It is
// wall-clock time, labelled UTC: every day has 24 hours.
func (u Units) Time(t int64) time.Time {
	exact := u.tick.Or(one).Big()
	exact.Mul(exact, big.NewRat(t, 1)).Mul(exact, big.NewRat(u.unit.Seconds, 1))
	seconds, rest := new(big.Int).DivMod(exact.Num(), exact.Denom(), new(big.Int))
	nanoseconds := rest.Div(rest.Mul(rest, big.NewInt(1e9)), exact.Denom())
	return time.Unix(u.origin+seconds.Int64(), nanoseconds.Int64()).UTC()
}

// Cost writes the cost of a whole schedule, or a bound on it, as a decimal. It
// includes any constant that the file adds, such as MaScLib's processing costs.
func (u Units) Cost(cost int64) string { return decimal(cost, u.cost, u.offset) }

// CostValue is [Units.Cost] for a bound that is not whole, and for charts. It
// rounds only once, so that a bound that equals a cost does not come out above it.
func (u Units) CostValue(cost float64) float64 {
	exact := new(big.Rat).SetFloat64(cost)
	if exact == nil { // not finite
		return cost
	}
	value, _ := exact.Mul(exact, u.cost.Or(one).Big()).Add(exact, u.offset.Or(ratio.Int(0)).Big()).Float64()
	return value
}

// PartCost writes one job's cost, or a difference of costs: it adds no constant.
func (u Units) PartCost(cost int64) string { return decimal(cost, u.cost, ratio.Ratio{}) }

// decimal writes count·step + offset; no step means 1 and no offset 0.
func decimal(count int64, step, offset ratio.Ratio) string {
	if step = step.Or(one); step == one && offset.Num == 0 {
		return strconv.FormatInt(count, 10)
	}
	value := step.Big()
	value.Mul(value, big.NewRat(count, 1)).Add(value, offset.Or(ratio.Int(0)).Big())
	if places, ends := value.FloatPrec(); ends {
		return value.FloatString(places)
	}
	places := 15
	for size, _ := new(big.Rat).Abs(value).Float64(); size >= 1 && places > 3; size /= 10 {
		places--
	}
	return strings.TrimSuffix(strings.TrimRight(value.FloatString(places), "0"), ".")
}
