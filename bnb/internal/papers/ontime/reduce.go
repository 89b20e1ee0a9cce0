package ontime

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
)

// reduce applies reductions (2) and (3) of section 4.2 on one machine until
// neither applies or done says to stop. It returns jobs that some optimal
// schedule runs first, in order, and those still in question, by due date.
func reduce(jobs []job, done func() bool) (first, rest []job) {
	rest = slices.Clone(jobs)
	slices.SortStableFunc(rest, func(a, b job) int { return cmp.Compare(a.Release, b.Release) })
	for before := -1; before != len(rest) && !done(); {
		for len(rest) == 1 || (len(rest) > 1 && rest[0].EndFrom(0) <= rest[1].Release) {
			first, rest = append(first, rest[0]), rest[1:]
		}
		before = len(rest)
		for i := len(rest) - 1; i >= 0 && !done(); i-- {
			for k := range rest {
				if k != i && displaces(&rest[k], &rest[i]) {
					rest = slices.Delete(rest, i, i+1)
					break
				}
			}
		}
	}
	slices.SortFunc(rest, selection.ByDue)
	return first, rest
}

// displaces is reduction (3): the two jobs cannot both be on time, and j fits
// wherever other does. The source omits the test of the earliest ends, without
// which j may be released too late to take the other's place.
func displaces(j, other *job) bool {
	return j.Length <= other.Length && j.Reject >= other.Reject &&
		j.Due-j.Length >= other.Due-other.Length && j.EndFrom(0) <= other.EndFrom(0) &&
		other.EndFrom(0)+j.Length > j.Due && j.EndFrom(0)+other.Length > other.Due
}
