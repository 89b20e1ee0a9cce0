package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/terminal"
)

const (
	// shortestBound is the time below which bounds count as equally fast, in seconds.
	shortestBound = 1e-4
	// nearBest is the distance from the best bound, in percent, that counts as reaching it.
	nearBest = 0.1
)

// trajectory lists the values that a bound reached and when, with its result last.
// Results of the first release have no times but that one.
func trajectory(run *experiment.Record) (steps []experiment.Step) {
	if run.LowerBound == "" {
		return nil
	}
	for _, step := range run.Rise {
		if step.Seconds > 0 {
			step.Seconds = max(shortestBound, min(step.Seconds, run.Seconds))
			steps = append(steps, step)
		}
	}
	return append(steps, experiment.Step{Seconds: max(shortestBound, run.Seconds), Value: experiment.Float(run.LowerBound)})
}

func asCost(value float64) experiment.Cost {
	return experiment.Cost(strconv.FormatFloat(value, 'f', -1, 64))
}

// GapOverTime shows each bound's mean gap to the best schedule known, as time
// passes. A run counts as 100% until it has a value.
func (s Sample) GapOverTime() chart.Figure {
	p := chart.NewPlot("Gap against time, "+terminal.Count(len(s.Cases), "instance"), "seconds", "mean gap to the best schedule, %")
	curves := make([]plotter.XYs, len(s.Bounds))
	p.X.Min, p.X.Max = shortestBound, shortestBound
	for i, name := range s.Bounds {
		if curves[i] = s.meanGap(name); curves[i] != nil {
			p.X.Max = max(p.X.Max, curves[i][len(curves[i])-1].X)
		}
	}
	chart.Logarithmic(&p.X)
	for i, curve := range curves {
		if curve != nil {
			last := plotter.XY{X: p.X.Max, Y: curve[len(curve)-1].Y}
			p.AddSteps(terminal.Plain(s.Bounds[i])+" ("+Number(last.Y, 2)+"%)", append(curve, last))
		}
	}
	chart.Percentages(&p.Y)
	return p.Figure()
}

// meanGap is nil if no schedule is known for any of the bound's instances.
func (s Sample) meanGap(name string) plotter.XYs {
	var falls plotter.XYs
	runs := 0.0
	for _, c := range s.Cases {
		run, best := c.Runs[name], c.Best()
		if run == nil || math.IsInf(best, 1) {
			continue
		}
		runs++
		gap := 100.0
		for _, step := range trajectory(run) {
			if now := percentOff(asCost(min(step.Value, best)), best); now < gap {
				falls, gap = append(falls, plotter.XY{X: step.Seconds, Y: gap - now}), now
			}
		}
	}
	if runs == 0 {
		return nil
	}
	slices.SortFunc(falls, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	curve := plotter.XYs{{X: shortestBound, Y: 100}}
	for _, fall := range falls {
		last := curve[len(curve)-1]
		if last.X == fall.X {
			curve = curve[:len(curve)-1]
		}
		if last.Y -= fall.Y / runs; last.Y < 1e-9 { // the falls add up to 100 only nearly
			last.Y = 0
		}
		curve = append(curve, plotter.XY{X: fall.X, Y: last.Y})
	}
	return curve
}

// GapClosed shows, for each share of the gap, on how many of its instances each
// bound closed at least that much. See [Closed].
func (s Sample) GapClosed() chart.Figure {
	p := chart.NewPlot("Share of the gap closed, "+terminal.Count(len(s.Cases), "instance"),
		"% of the gap from the weakest bound to the best schedule", "closed at least that, % of runs")
	for _, name := range s.Bounds {
		shares := slices.Sorted(slices.Values(s.Values(name, Closed)))
		if len(shares) == 0 {
			continue
		}
		curve := staircase(shares, len(shares), 0, 100)
		curve = curve[:len(curve)-1]
		for i := range curve {
			curve[i].Y = 100 - curve[i].Y
		}
		p.AddSteps(terminal.Plain(name)+" (mean "+Number(Mean(shares), 1)+"%)", slices.Insert(curve, 0, plotter.XY{Y: 100}))
	}
	quarters(&p.X)
	quarters(&p.Y)
	return p.Figure()
}

// BoundProfile is the performance profile of the bounds, with the test of
// convergence of Moré and Wild (2009): a run has succeeded once it is near the
// best value that any bound reached on its instance.
func (s Sample) BoundProfile() chart.Figure {
	axes := profileAxes{"Performance profile of the bounds", "time as a multiple of the fastest", "within 0.1% of the best bound, % of runs", 1}
	return s.staircases(axes, s.Bounds, func(c Case, run *experiment.Record) float64 {
		own := secondsToBest(c, run)
		fastest := own
		for _, other := range c.Runs {
			if seconds := secondsToBest(c, other); seconds < fastest {
				fastest = seconds
			}
		}
		return own / fastest
	})
}

func secondsToBest(c Case, run *experiment.Record) float64 {
	if _, best := c.boundRange(); run.Bound != "" {
		for _, step := range trajectory(run) {
			if percentOff(asCost(min(step.Value, best)), best) <= nearBest {
				return step.Seconds
			}
		}
	}
	return math.NaN()
}
