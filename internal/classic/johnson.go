package classic

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
)

// JohnsonKey ranks a job by its times on machine A, in transport and on machine B: the least goes first.
func JohnsonKey(a, transport, b int64) int64 {
	if a <= b {
		return a + transport
	}
	return model.Infinity - b - transport
}

// Johnson returns the best order for the two machines of a flow shop to share, by the rule of
// Johnson (1954) with the transport time added to each operation (Mitten 1959).
func Johnson(inst *model.Instance) []int {
	keys, sequence := make([]int64, len(inst.Jobs)), make([]int, len(inst.Jobs))
	for j, job := range inst.Jobs {
		keys[j], sequence[j] = JohnsonKey(job.Processing, job.Transport, job.ProcessingB), j
	}
	slices.SortFunc(sequence, func(i, j int) int { return cmp.Or(cmp.Compare(keys[i], keys[j]), cmp.Compare(i, j)) })
	return sequence
}
