package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// Profile is the performance profile of Dolan and Moré: for each method, the
// share of the instances that it proved within a factor of the fastest proof.
func (s Sample) Profile() chart.Figure {
	axes := profileAxes{"Performance profile", "time as a multiple of the fastest proof", provenLabel, 1}
	return s.staircases(axes, s.Methods, IfProven(func(c Case, run *experiment.Record) float64 {
		fastest := math.Inf(1)
		for _, other := range c.Runs {
			if other.Proven() {
				fastest = min(fastest, other.Seconds)
			}
		}
		return max(shortest, run.Seconds) / max(shortest, fastest)
	}))
}

// SolvedOverTime shows the share of the instances that each method had proved by each time.
func (s Sample) SolvedOverTime() chart.Figure {
	seconds := func(_ Case, run *experiment.Record) float64 { return max(shortest, run.Seconds) }
	return s.staircases(profileAxes{"Proven over time", "seconds", provenLabel, shortest}, s.Methods, IfProven(seconds))
}

const provenLabel = "proven, % of the method's runs"

type profileAxes struct {
	title, xLabel, yLabel string
	least                 float64
}

// staircases plots the distribution of a measure over each entrant's runs that
// have it. Shares are of the instances that an entrant ran on, which the legend counts.
func (s Sample) staircases(axes profileAxes, entrants []string, measure Measure) chart.Figure {
	p := chart.NewPlot(axes.title+", "+terminal.Count(len(s.Cases), "instance"), axes.xLabel, axes.yLabel)
	p.X.Min, p.X.Max = axes.least, axes.least
	series := make([][]float64, len(entrants))
	for i, name := range entrants {
		series[i] = slices.Sorted(slices.Values(s.Values(name, measure)))
		p.X.Max = slices.Max(append([]float64{p.X.Max}, series[i]...))
	}
	chart.Logarithmic(&p.X)
	for i, name := range entrants {
		runs := s.Count(name, nil)
		p.AddSteps(fmt.Sprintf("%s (%d of %d)", terminal.Plain(name), len(series[i]), runs), staircase(series[i], runs, axes.least, p.X.Max))
	}
	quarters(&p.Y)
	return p.Figure()
}

func quarters(axis *plot.Axis) {
	axis.Min, axis.Max = -1, 101 // lines at 0 and 100 stay whole
	axis.Tick.Marker = plot.ConstantTicks{{Value: 0, Label: "0"}, {Value: 25, Label: "25"}, {Value: 50, Label: "50"}, {Value: 75, Label: "75"}, {Value: 100, Label: "100"}}
}

// staircase returns the percentage of a total that lies at or below each of the sorted values.
func staircase(sorted []float64, total int, from, to float64) plotter.XYs {
	points := plotter.XYs{{X: from}}
	for i, value := range sorted {
		if points[len(points)-1].X == value {
			points = points[:len(points)-1]
		}
		points = append(points, plotter.XY{X: value, Y: 100 * float64(i+1) / float64(total)})
	}
	return append(points, plotter.XY{X: to, Y: points[len(points)-1].Y})
}
