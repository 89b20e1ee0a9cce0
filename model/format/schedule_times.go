package format

import (
	"math"
	"math/big"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// readTimes gives a plan its problem, and its tasks their starts and ends.
func (s *scheduleSource) readTimes(plan *Plan) error {
	units := s.problem.Units
	columns := s.present([]field{start, end})
	moments, err := s.readMoments(columns, &units)
	if err != nil {
		return err
	}
	ticks := make([][]ratio.Ratio, len(columns))
	step := one
	for k, c := range columns {
		if ticks[k], err = units.ticksOf(c, moments[k]); err != nil {
			return err
		}
		step = commonStep(step, ticks[k])
	}
	plan.split = step.Den
	if plan.Problem, err = s.problem.splitTicks(plan.split); err != nil {
		return err
	}
	shop := model.NewShop(plan.Problem.Instance)
	for k, c := range columns {
		for i, value := range ticks[k] {
			task := &plan.Schedule.Tasks[i]
			t := value.Div(step)
			switch {
			case !value.Valid():
			case !t.Valid() || max(t.Num, -t.Num) > model.Infinity:
				return c.fault(i, "%s %v", quote(c.cells[i].Text), notation.ErrRange)
			case c.Field == end:
				task.End = t.Num
			default:
				task.Start = t.Num
				task.End = impliedEnd(plan.Problem.Instance, shop, *task)
			}
		}
	}
	return nil
}

// impliedEnd returns when a task ends if nothing but its machine's breaks holds it up.
func impliedEnd(inst *model.Instance, shop *model.Shop, task model.Task) int64 {
	switch {
	case task.Job < 0:
		return task.Start
	case inst.Objective == model.Makespan && task.Machine == 1:
		return task.Start + inst.Jobs[task.Job].ProcessingB
	case task.Machine < 0 || task.Machine >= inst.MachineCount():
		return task.Start + inst.Jobs[task.Job].Processing
	}
	length, _ := inst.Length(task.Job, task.Machine)
	if task.Start >= 0 && task.Start <= model.MaxTime {
		if end := shop.Calendar(task.Machine).Finish(task.Start, length); end < model.Infinity {
			return end
		}
	}
	return task.Start + length
}

// ticksOf counts a column's moments in ticks, which need not come out whole.
func (u Units) ticksOf(c *column, moments []moment) ([]ratio.Ratio, error) {
	if u.Dated() && slices.ContainsFunc(moments, moment.looksSerial) {
		if err := fromSerials(c, moments); err != nil {
			return nil, err
		}
	}
	ticks := make([]ratio.Ratio, len(moments))
	for i, m := range moments {
		if !m.value.Valid() {
			continue
		}
		if m.style != u.style {
			return nil, c.fault(i, "%s is another kind of time than the instance has, such as %s", quote(c.cells[i].Text), u.Point(0))
		}
		if ticks[i] = u.inTicks(u.since(m)); !ticks[i].Valid() {
			return nil, c.fault(i, "%s %v", quote(c.cells[i].Text), notation.ErrRange)
		}
	}
	return ticks, nil
}

// inTicks converts a time, and restores a whole tick that had to be written
// with its decimals cut off, as a third of an hour has.
func (u Units) inTicks(value ratio.Ratio) ratio.Ratio {
	tick := u.tick.Or(one)
	if ticks := value.Div(tick); ticks.Whole() || !value.Valid() {
		return ticks
	}
	exact := new(big.Rat).Quo(value.Big(), tick.Big())
	approximate, _ := exact.Float64()
	nearest := math.Round(approximate)
	const tolerance = 1e-5
	if _, ends := tick.Big().FloatPrec(); (!ends || u.style != asNumbers) && math.Abs(approximate-nearest) < tolerance && math.Abs(nearest) < 1e11 {
		return ratio.Int(int64(nearest))
	}
	return ratio.FromBig(exact)
}
