package timeindexed

import (
	"sync"

	"github.com/takt-solver/takt/internal/timeindexed/piecewise"
)

// A workspace holds the buffers that only one call needs, so that the many
// networks of a search tree do not.
type workspace struct {
	back, ahead []int64 // by node: the shortest path from it, and to it
	number      []int32 // by node: its number after pruning
	floats      floatGraph
	point       []float64 // the multipliers last evaluated
	paths       pathLog
	beam        beamSearch
	labels      piecewise.Labels
}

var workspaces = sync.Pool{New: func() any { return &workspace{} }}

func borrowWorkspace() *workspace {
	w, _ := workspaces.Get().(*workspace)
	return w
}

func (w *workspace) giveBack() {
	w.beam.forget()
	workspaces.Put(w)
}
