package flowshop

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/classic"
)

// Johnson is heuristic J of Abdul-Razaq 1987: the best schedule in which both machines
// keep one order. It is less than twice the optimum.
func Johnson(run *search.Run) {
	order := classic.Johnson(run.Instance)
	reversed := slices.Clone(order)
	slices.Reverse(reversed)
	run.Offer(newShop(run).schedule(order, reversed))
}

// JohnsonIterated is heuristic H of Abdul-Razaq 1987: from Johnson's order, it gives
// each machine in turn its best order for the other's, while that gains.
func JohnsonIterated(run *search.Run) {
	newShop(run).alternate(sideA, classic.Johnson(run.Instance))
}

// alternate offers the schedule at which the sides' best responses to each other stop gaining.
func (s *shop) alternate(side int, order []int) {
	other, makespan := s.bestResponse(side, order)
	for !s.run.Done() {
		next, shorter := s.bestResponse(1-side, other)
		if shorter == makespan {
			break
		}
		side, order, other, makespan = 1-side, other, next, shorter
	}
	s.offer(side, order)
}
