package classic

import "github.com/takt-solver/takt/internal/container"

// Moore is the algorithm of Moore and Hodgson (1968) for 1‖ΣU, one job at a time.
// Given jobs in order of due date, it keeps after each as many on time as can be.
type Moore struct {
	kept container.Heap[int64, int] // by length, the longest first
	end  int64
}

// NewMoore starts on a machine that is free from the given time, with room for n jobs.
func NewMoore(free int64, n int) Moore {
	return Moore{kept: make(container.Heap[int64, int], 0, n), end: free}
}

// Add appends a job in O(log n) time. If that would be late, it drops the longest
// job so far and returns it.
func (m *Moore) Add(job int, length, due int64) (dropped int, late bool) {
	m.kept.Push(-length, 0, job)
	m.end += length
	if m.end <= due {
		return 0, false
	}
	longest := m.kept.Pop()
	m.end += longest.Key
	return longest.Value, true
}
