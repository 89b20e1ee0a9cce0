package format

import (
	"math/big"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// Duration writes a length of time for people, such as "2 d 3 h", in which a day
// has 24 hours. If the unit is unknown or has no fixed length, it writes
// [Units.Length] and the unit.
func (u Units) Duration(ticks int64) string {
	switch {
	case u.unit.Seconds == 0 || ticks == 0:
		return strings.TrimSpace(u.Length(ticks) + " " + u.unit.Name)
	case ticks < 0:
		return "-" + u.Duration(-ticks)
	}
	rest := u.tick.Or(one).Big()
	rest.Mul(rest, big.NewRat(ticks, 1)).Mul(rest, big.NewRat(u.unit.Seconds, 1))
	var parts []string
	for _, unit := range []notation.Unit{notation.Day, notation.Hour, notation.Minute} {
		count := new(big.Int).Mul(rest.Denom(), big.NewInt(unit.Seconds))
		if count.Quo(rest.Num(), count); count.Sign() > 0 {
			parts = append(parts, count.String()+" "+unit.Name)
			rest.Sub(rest, new(big.Rat).SetInt(count.Mul(count, big.NewInt(unit.Seconds))))
		}
	}
	if rest.Sign() > 0 {
		const mostPlaces = 9
		places, ends := rest.FloatPrec()
		if !ends {
			places = 3
		}
		parts = append(parts, rest.FloatString(min(places, mostPlaces))+" s")
	}
	return strings.Join(parts, " ")
}

// ParseDuration reads a length of time, such as "90 min", "1 d 4 h" or a number
// of the user's unit, and rounds it up to ticks.
func (u Units) ParseDuration(text string) (int64, error) {
	c := flagColumn("", text)
	value, err := (&source{}).inUnit(c, 0, u.unit)
	if err != nil {
		return 0, err
	}
	ticks := value.Div(u.tick.Or(one)).Snap(one, true)
	switch {
	case value.Num < 0:
		return 0, c.fault(0, "%s is negative", quote(text))
	case !ticks.Valid() || ticks.Num > model.MaxTime:
		return 0, c.fault(0, "%s %v", quote(text), notation.ErrRange)
	}
	return ticks.Num, nil
}

func (u Units) tickSeconds() ratio.Ratio { return u.tick.Or(one).Mul(ratio.Int(u.unit.Seconds)) }
