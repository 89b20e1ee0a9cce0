package format

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// slowness returns for each machine the factor on its times, or nil if the table gives none.
func (s *tableShop) slowness() (factors []ratio.Ratio, err error) {
	m := &s.machines
	if !m.stated || !m.table.Has(shoptable.Speed) && m.rates == nil {
		return nil, nil
	}
	speeds := m.table.column(shoptable.Speed)
	// No machine is ten times as efficient as it should be, so such numbers are per cent.
	const implausible = 10
	inPercent := speeds != nil && (strings.Contains(speeds.Text, "%") || !strings.Contains(speeds.Key(), "speed")) &&
		speeds.all(func(text string) bool { return looseValue(text).Float() >= implausible })
	for _, i := range m.row {
		factor := one
		if m.rates != nil {
			if factor, err = s.timeAtRate(m.rates, i); err != nil {
				return nil, err
			}
		}
		if speeds.text(i) != "" {
			speeds.cells[i].Text = strings.Trim(speeds.cells[i].Text, "x× ")
			speed, err := s.number(speeds, i)
			if err != nil {
				return nil, err
			} else if speed.Num == 0 {
				return nil, speeds.fault(i, "a machine of speed zero never ends a job: remove its row")
			}
			if factor = factor.Div(speed); inPercent {
				factor = factor.Mul(ratio.Int(100))
			}
		}
		factors = append(factors, factor)
	}
	return factors, nil
}

func (s *tableShop) buildLengths(inst *model.Instance) error {
	m := &s.machines
	factors, err := s.slowness()
	if err != nil {
		return err
	}
	first := len(s.shop.times)
	for j := 0; j < s.size && (factors != nil || s.onMachine != nil || m.allowed != nil); j++ {
		if err := s.buildLengthsOf(inst, j, factors); err != nil {
			return err
		}
	}
	if factors != nil || s.rate != nil || s.pieceCount != nil && s.onMachine != nil {
		s.roundQuotients(s.values[processing], s.shop.times[first:])
	}
	return nil
}

func (s *tableShop) buildLengthsOf(inst *model.Instance, j int, factors []ratio.Ratio) error {
	m := &s.machines
	allowed, err := m.listed(m.allowed, j)
	if err != nil || m.names == nil {
		return err
	}
	lengths, err := onNoMachine(inst, j)
	if err != nil {
		return err
	}
	times := slices.Repeat([]ratio.Ratio{s.values[processing][j]}, len(lengths))
	if s.onMachine != nil {
		if err := s.timesByMachine(j, times); err != nil {
			return err
		}
	}
	var last, shortest ratio.Ratio
	var reference int64
	for k, time := range times {
		if _, listed := slices.BinarySearch(allowed, k); !time.Valid() || allowed != nil && !listed {
			continue
		}
		if factors != nil {
			if time = time.Mul(factors[k]); !time.Valid() {
				return s.columns[processing].fault(j, "the time on %s %v", quote(m.names[k]), notation.ErrRange)
			}
		}
		if time != last {
			last, reference = time, s.shop.time(time)
		}
		if lengths[k] = model.Some(reference); !shortest.Less(time) {
			shortest = time
		}
	}
	s.values[processing][j] = shortest.Or(s.values[processing][j])
	return nil
}

// timesByMachine replaces the times of job j by those in the machines' own columns.
func (s *tableShop) timesByMachine(j int, times []ratio.Ratio) error {
	common := times[0]
	if s.marks && !slices.ContainsFunc(s.onMachine, func(c *column) bool { return c.text(j) != "" }) {
		return nil
	}
	clear(times)
	zero, positive := -1, false
	for i, c := range s.onMachine {
		var time ratio.Ratio
		var err error
		if !s.marks {
			time, err = s.timeOn(i, j)
		} else if isYes(c.text(j)) {
			time = common
		}
		machines := s.machines.find(s.machineNames[i])
		if err == nil && machines == nil {
			err = c.home.locate(errorAt(c.Cell, c.Text, "there is no such machine among %s", some(mapped(s.machines.names, quote))))
		}
		if err != nil {
			return err
		}
		for _, k := range machines {
			times[k] = time
		}
		if positive = positive || time.Num > 0; time == ratio.Int(0) {
			zero = i
		}
	}
	if zero >= 0 && positive {
		s.warn("Took a time of 0, as in %s, to mean that the job may not run on that machine.", place(s.onMachine[zero].cells[j]))
		for k := range times {
			if times[k].Num == 0 {
				times[k] = ratio.Ratio{}
			}
		}
	}
	return nil
}
