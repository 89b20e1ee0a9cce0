package flowshop

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/classic"
)

// Johnson is the thesis's heuristic J: the best schedule in which both machines
// keep one order. It is less than twice the optimum.
func Johnson(run *search.Run) {
	order := classic.Johnson(run.Instance)
	reversed := slices.Clone(order)
	slices.Reverse(reversed)
	run.Offer(newShop(run).schedule(order, reversed))
}

// JohnsonIterated is the thesis's heuristic H: from Johnson's order, it gives
// each machine in turn its best order for the other's, while that gains.
func JohnsonIterated(run *search.Run) {
	newShop(run).alternate(sideA, classic.Johnson(run.Instance))
}

// alternate offers the schedule in which the sides end when they answer each other.
func (s *shop) alternate(side int, order []int) {
	other, makespan := s.answer(side, order)
	for !s.run.Done() {
		next, shorter := s.answer(1-side, other)
		if shorter == makespan {
			break
		}
		side, order, other, makespan = 1-side, other, next, shorter
	}
	s.offer(side, order)
}
