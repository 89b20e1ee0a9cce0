package flowshop

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// crowded draws jobs from few lengths and lags, so that many schedules tie and most jobs are critical.
func crowded(random *rand.Rand, n int) *model.Instance {
	inst, lengths, lags := instance(), 1+random.Int64N(9), int64(1)<<random.IntN(6)
	for range n {
		a := 1 + random.Int64N(lengths)
		inst.Jobs = append(inst.Jobs, model.Job{Processing: a, Transport: random.Int64N(lags), ProcessingB: max(1, a-1+random.Int64N(3))})
	}
	return inst
}

// eachOrder visits the permutations of n jobs.
func eachOrder(n int, visit func([]int)) {
	if n == 0 {
		visit(nil)
		return
	}
	eachOrder(n-1, func(order []int) {
		for i := range n {
			visit(slices.Insert(slices.Clone(order), i, n-1))
		}
	})
}

// losses returns each job's under an order on each side.
func losses(s *shop, l *reducedCosts, orders [2][]int) []float64 {
	lost := make([]float64, len(s.jobs))
	for side, order := range orders {
		var end int64
		for _, j := range order {
			start := end
			end += s.jobs[j].length[side]
			lost[j] += l.until(side, end) - l.until(side, start) - l.least[j]/2
		}
	}
	return lost
}

func TestLossesShareOutTheGap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		inst := crowded(random, 1+random.IntN(5))
		target := modeltest.Optimum(inst) + random.Int64N(3)
		execute(t, inst, 1, func(run *search.Run) {
			s := newShop(run)
			l := newReducedCosts(t.Context(), s.jobs, s.begin(target), target)
			eachOrder(len(s.jobs), func(order []int) {
				other, makespan := s.bestResponse(sideA, order)
				var total float64
				for j, loss := range losses(s, l, [2][]int{order, other}) {
					if total += loss; loss < -1e-12 && makespan <= target {
						t.Fatalf("job %d loses %g in order %v\n%s", j, loss, order, modeltest.Describe(inst))
					}
				}
				if math.Abs(total-l.gap) > 1e-12 {
					t.Fatalf("order %v loses %g of the gap %g\n%s", order, total, l.gap, modeltest.Describe(inst))
				}
			})
		})
	}
}

// Each half must find a schedule when it is allowed just what its group loses in
// one of them, which is far less than the halves together are given.
func TestAHalfFindsWhatIsWithinItsShare(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	missed := 0
	for range 600 {
		inst := crowded(random, 2+random.IntN(6))
		var optimal [][2][]int
		optimum := model.Infinity
		var s *shop
		execute(t, inst, 1, func(run *search.Run) { s = newShop(run) })
		eachOrder(len(s.jobs), func(order []int) {
			other, makespan := s.bestResponse(sideA, order)
			if makespan < optimum {
				optimum, optimal = makespan, nil
			}
			if makespan == optimum {
				optimal = append(optimal, [2][]int{order, other})
			}
		})
		finds := func(part half) bool {
			return execute(t, inst, 1, func(run *search.Run) {
				p := &prover{shop: newShop(run)}
				p.due.Store(model.Infinity)
				p.explore(optimum, part.ends(), &part, model.Infinity)
			}).Cutoff() == optimum
		}
		l := newReducedCosts(t.Context(), s.jobs, s.begin(optimum), optimum)
		cut := random.Int64N(optimum)
		for _, late := range []bool{false, true} {
			part := half{reducedCosts: l, cut: cut, late: late}
			for _, orders := range optimal {
				lost, rest, end := losses(s, l, orders), -1e-9, int64(0)
				for _, j := range orders[sideA] {
					if end += s.jobs[j].length[sideA]; (end+s.jobs[j].transport > cut) != late {
						rest += lost[j]
					}
				}
				part.rest = max(part.rest, rest)
			}
			if part.rest -= 1e-9; !finds(part) {
				t.Fatalf("cut %d, late %t, rest %g: no schedule\n%s", cut, late, part.rest, modeltest.Describe(inst))
			}
			if part.rest += 0.5; !finds(part) {
				missed++
			}
		}
	}
	if missed < 400 {
		t.Errorf("a smaller share lost only %d schedules, so the cap is idle", missed)
	}
}

func TestHalvesDecideAtAnyBalance(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for seed := range seeds.Count(120) {
		inst := crowded(random, 7+random.IntN(4))
		if seed%2 == 0 {
			inst = correlated(seed, 10, 50<<(seed%5))
		}
		optimum := execute(t, inst, 1, func(run *search.Run) {
			for p := (&prover{shop: newShop(run)}); !run.Done(); {
				p.start()
				p.decide(run.Cutoff()-1, 0, model.Infinity)
			}
		}).Cutoff()
		if seed%5 == 0 { // rounding must not lose a schedule at the edge of its share
			const scale = 100_000_000_003
			for j := range inst.Jobs {
				job := &inst.Jobs[j]
				job.Processing, job.Transport, job.ProcessingB = scale*job.Processing, scale*job.Transport, scale*job.ProcessingB
			}
			optimum *= scale
		}
		wantProof(t, execute(t, inst, 1+int(seed%3)/2, func(run *search.Run) {
			p := &prover{shop: newShop(run), balance: balance{0.8*random.Float64() - 0.4, 0.5*random.Float64() - 0.25}}
			p.due.Store(model.Infinity)
			p.decide(optimum-1, inHalves, model.Infinity)
			p.decide(optimum, inHalves, model.Infinity)
		}), optimum)
	}
}
