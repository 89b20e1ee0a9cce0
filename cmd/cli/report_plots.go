package cli

import (
	"io"
	"slices"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/experiment/report"
)

const allPlots = "all"

var plotKinds = []string{"profile", "solved", "gap", "closed", "both", allPlots}

// reportPlots lists the plots with the words of --plot that choose each.
var reportPlots = []struct {
	ofBounds bool
	kinds    []string
	draw     func(report.Sample) chart.Figure
}{
	{false, []string{"profile", "both"}, report.Sample.Profile},
	{false, []string{"solved", "both"}, report.Sample.SolvedOverTime},
	{true, []string{"gap"}, report.Sample.GapOverTime},
	{true, []string{"closed"}, report.Sample.GapClosed},
	{true, []string{"profile"}, report.Sample.BoundProfile},
}

func (r *reportChoice) draw(write func(chart.Figure, io.Writer) error, w io.Writer) error {
	var figures []chart.Figure
	var titles []string
	sample, lacking := r.sample.BestOfVariants(), "methods or bounds"
	for _, plot := range reportPlots {
		entrants, kind := sample.Methods, "methods"
		if plot.ofBounds {
			entrants, kind = sample.Bounds, "bounds"
		}
		switch {
		case r.plot != allPlots && !slices.Contains(plot.kinds, r.plot):
		case len(entrants) > 0:
			figure := plot.draw(sample)
			figures, titles = append(figures, figure), append(titles, figure.Title)
		case r.plot != allPlots:
			lacking = kind
		}
	}
	if figures == nil {
		return usagef("--plot %s is of %s, and these results hold none", r.plot, lacking)
	}
	return write(chart.Stack(strings.Join(titles, "; "), figures...), w)
}
