// Package johnson is Johnson's rule for the two-machine flow shop, with the
// transport time added to each operation (Mitten 1959).
//
// Deprecated: Use bnb.Solve, or the bounds in relax/flowshop.
package johnson

import (
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/model"
)

// Key ranks a job by its times on machine A, in transport and on machine B: the least goes first.
func Key(a, transport, b int64) int64 { return classic.JohnsonKey(a, transport, b) }

// Sequence returns the best order for both machines to share.
func Sequence(inst *model.Instance) []int { return classic.Johnson(inst) }
