package cli

import (
	"slices"
	"strings"
)

// reservedNames are those of the first release, by kind, which always mean the
// built-in entry. The list never grows: a program may have taken any other name.
// It lacks the LPs of that release's formulations, which a program could replace.
var reservedNames = map[string]string{
	"bound": `assign-bky assign-continuous assign-sks exponential fisher-tree flow flow-capped flow-split horn-mip
		horn-resort kise lag-arc lag-capacity lag-flow lag-intervals lag-no-repeat lag-occurrence late-lp linear
		moore moore-subsets no-release no-release-subsets path-colgen rank-combo rank-rp rank-split rank-spt
		shop-a shop-b shop-johnson shop-lagrange state-space state-space-step state-space-unit ti-colgen ti-lp`,
	"family":      `chu-akturk flow-shop flow-shop-correlated hariri-potts kedad-sidhoum late-jobs no-idle weighted-tardiness`,
	"formulation": `arc-flow assignment disjunctive horn time-indexed`,
	"method": `auto bb-exponential bb-fisher bb-late-jobs bb-linear bb-shop-johnson bb-shop-lagrange bb-state-space
		descent dp-lawler dp-schrage-baker greedy heuristic johnson johnson-iterated jouglet late-jobs mip prtf
		spt-available tree wilkerson-irwin yalaoui`,
	"optimiser": `bundle shor subgradient volume`,
	"rule": `active compulsory-parts elmaghraby emmons index-ties interchange lows machine-memory memory
		possible-machines property-2 property-4 property-5 property-6 property-7 shop-interchange start-order
		twins`,
}

func isReserved(kind, name string) bool {
	return slices.Contains(strings.Fields(reservedNames[kind]), name)
}
