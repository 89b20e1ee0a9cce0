package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/latejobs"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/sumcost"
)

// solveLateJobs is [Auto] for U and wU. A machine that may not idle can need a
// late job to fill a gap, so then the jobs cannot be chosen by their windows.
func solveLateJobs(run *search.Run) error {
	if latejobs.FreeToIdle(run.Instance) != nil {
		return sumcost.Solve(run)
	}
	return latejobs.Solve(run)
}
