package flowshop

import (
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model/modeltest"
)

// completes reports, from all pairs of orders, whether the open jobs can keep within the target.
func completes(jobs []job, node *partial, target int64) (found bool) {
	var ends [2][][]int64
	for side := range ends {
		eachOrder(len(node.open), func(order []int) {
			var amount int64
			byPlace := make([]int64, len(order))
			for _, place := range order {
				amount += jobs[node.open[place].job].length[side]
				byPlace[place] = node.sides[side].end(amount)
			}
			ends[side] = append(ends[side], byPlace)
		})
	}
	for _, a := range ends[sideA] {
		for _, b := range ends[sideB] {
			fits := true
			for place, o := range node.open {
				fits = fits && a[place]+jobs[o.job].transport+b[place] <= target
			}
			found = found || fits
		}
	}
	return found
}

func TestDominantMovesKeepACompletion(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	firsts := 0
	for seed := range uint64(6000) {
		inst := crowded(random, 3+random.IntN(4))
		if seed%4 == 0 {
			inst = tiny(seed)
		}
		var s *shop
		execute(t, inst, 1, func(run *search.Run) { s = newShop(run) })
		target := modeltest.Optimum(inst) + random.Int64N(2)
		for node := s.begin(target); len(node.open) > 0; {
			next := &partial{}
			if place, deadlines, ok := node.dominantMove(s.jobs, target); ok && len(node.open) <= 4 && completes(s.jobs, node, target) {
				if !next.follow(s.jobs, move{from: node, place: place, deadlines: deadlines}) || !completes(s.jobs, next, target) {
					t.Fatalf("target %d is lost by deadlines %v after %v\n%s", target, deadlines, node.settled, modeltest.Describe(inst))
				}
				if min(next.sides[sideA].steps[0].delay, next.sides[sideB].steps[0].delay) > 0 {
					firsts++
				}
			}
			// Any deadlines that keep a job's path within the target give a valid node.
			place := random.IntN(len(node.open))
			span := target - s.jobs[node.open[place].job].transport
			deadline := random.Int64N(span + 1)
			if !next.follow(s.jobs, move{from: node, place: place, deadlines: [2]int64{deadline, span - deadline}}) {
				break
			}
			node = next
		}
	}
	if firsts < 50 {
		t.Errorf("only %d dominant moves were tried behind settled jobs", firsts)
	}
}
