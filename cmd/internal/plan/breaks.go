package plan

import (
	"cmp"
	"slices"
	"sort"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// mostBreaks bounds those of a machine that a chart looks at. More would be too thin to see.
const mostBreaks = 2000

// breaks returns the times within a window at which machine k does not work, or nil if they are too many.
func (p *Plan) breaks(k int, w window) (breaks []model.Interval) {
	calendar := p.shop().Calendar(k)
	for t, last := int64(w.from), int64(w.to); t < last; {
		work := calendar.NextWorking(t)
		if work.Start > t {
			breaks = append(breaks, model.Interval{Start: t, End: min(work.Start, last+1)})
		}
		if t = work.End; len(breaks) > mostBreaks {
			return nil
		}
	}
	return breaks
}

// A squeeze draws nights and weekends short, so that a chart's width goes to the work.
// The nil squeeze leaves time as it is.
type squeeze struct {
	gaps []model.Interval
	// kept is the length that each gap is drawn with, and lost what that takes from those before it.
	kept float64
	lost []float64
}

// squeezed returns the window with the times shortened at which none of the lanes'
// machines works, if that gains enough. Each then takes about one in so many parts.
func (p *Plan) squeezed(w window, lanes [][]model.Task, parts int) window {
	const (
		leastGain = 0.25 // of the window
		mostKept  = 0.2  // of the time that is left
	)
	var gaps []model.Interval
	for i, lane := range lanes {
		if own := p.breaks(lane[0].Machine, w); i == 0 {
			gaps = own
		} else {
			gaps = intersection(gaps, own)
		}
		if len(gaps) == 0 {
			return w
		}
	}
	left := w.to - w.from
	for _, gap := range gaps {
		left -= float64(gap.End - gap.Start)
	}
	s := &squeeze{kept: left * min(1/float64(parts), mostKept/float64(len(gaps))), lost: []float64{0}}
	for _, gap := range gaps {
		if length := float64(gap.End - gap.Start); length > s.kept {
			s.gaps, s.lost = append(s.gaps, gap), append(s.lost, s.lost[len(s.gaps)]+length-s.kept)
		}
	}
	if left > 0 && s.lost[len(s.gaps)] >= leastGain*(w.to-w.from) {
		w.squeeze = s
	}
	return w
}

// intersection takes two lists of intervals that are sorted and apart.
func intersection(a, b []model.Interval) (both []model.Interval) {
	for len(a) > 0 && len(b) > 0 {
		if common := (model.Interval{Start: max(a[0].Start, b[0].Start), End: min(a[0].End, b[0].End)}); common.Start < common.End {
			both = append(both, common)
		}
		if a[0].End < b[0].End {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return both
}

// drawn returns where on the chart's scale a time lies.
func (s *squeeze) drawn(t float64) float64 {
	if s == nil {
		return t
	}
	i := sort.Search(len(s.gaps), func(i int) bool { return float64(s.gaps[i].End) > t })
	if i == len(s.gaps) || t <= float64(s.gaps[i].Start) {
		return t - s.lost[i]
	}
	start, length := float64(s.gaps[i].Start), float64(s.gaps[i].End-s.gaps[i].Start)
	return start - s.lost[i] + s.kept*(t-start)/length
}

// time is the inverse of drawn.
func (s *squeeze) time(x float64) float64 {
	if s == nil {
		return x
	}
	begins := func(i int) float64 { return float64(s.gaps[i].Start) - s.lost[i] }
	i := sort.Search(len(s.gaps), func(i int) bool { return begins(i)+s.kept > x })
	if i == len(s.gaps) || x <= begins(i) {
		return x + s.lost[i]
	}
	return float64(s.gaps[i].Start) + (x-begins(i))/s.kept*float64(s.gaps[i].End-s.gaps[i].Start)
}

// squeezedMarks labels the times at which work resumes, after the longest gaps
// first, and then round times in any room that is left.
func (w window) squeezedMarks(units format.Units, characters int) (marks []mark) {
	const space = 3
	gaps := slices.DeleteFunc(slices.Clone(w.squeeze.gaps), func(gap model.Interval) bool { return !w.holds(gap.End) })
	slices.SortStableFunc(gaps, func(a, b model.Interval) int { return cmp.Compare(b.End-b.Start, a.End-a.Start) })
	var candidates []mark
	for _, gap := range gaps {
		label := short(units.Point(gap.End))
		if units.Dated() {
			label = units.Time(gap.End).Format("Mon 2 Jan 15:04")
		}
		candidates = append(candidates, mark{float64(gap.End), label})
	}
	for _, m := range (window{from: w.from, to: w.to}).marks(units, 2*characters) {
		if !slices.ContainsFunc(w.squeeze.gaps, func(gap model.Interval) bool { return float64(gap.Start) <= m.at && m.at < float64(gap.End) }) {
			candidates = append(candidates, m)
		}
	}
	column := func(m mark) float64 { return w.share(m.at) * float64(characters) }
	for _, m := range candidates {
		crowds := func(other mark) bool {
			return max(column(m)-column(other), column(other)-column(m)) < float64(max(len(m.label), len(other.label))+space)
		}
		if column(m)+float64(len(m.label))/2 <= float64(characters) && !slices.ContainsFunc(marks, crowds) {
			marks = append(marks, m)
		}
	}
	slices.SortFunc(marks, func(a, b mark) int { return cmp.Compare(a.at, b.at) })
	return marks
}
