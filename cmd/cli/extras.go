package cli

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// Extras are what a program adds to the built-in catalogue. An entry replaces a
// built-in or derived one of the same name, so that a later takt cannot break the
// program. Only the names of takt's first release are refused.
type Extras struct {
	// Formulations are listed, solved by --method mip and exported. Each also
	// gives the bounds of lp.Bounds, which join the comparison.
	Formulations []formulations.Formulation
	// Bounds are listed, compared and offered to the tree search.
	Bounds []relax.Relaxation
	// Methods come from [bnb.NewMethod], or from a constructor such as [bnb.Tree] with a new Name.
	Methods []bnb.Method
	// Rules are offered to the tree search.
	Rules []bnb.Rule
	// Optimisers are offered to --optimiser, under their keys.
	Optimisers map[string]dual.Optimiser
	// Families are offered to generate and bench.
	Families []generate.Family
	// Constraints, if set, returns the side constraints of each instance that a
	// command reads or a campaign draws, as from the jobs' attributes. Those are
	// text in the file's own terms: divide a length of time among them by step to have
	// it in the instance's integers. Step is 0.5 if these count half-hours and the file
	// hours. The function runs again in each of bench's workers, so it must depend on
	// its arguments alone, and it must not change them.
	Constraints func(inst *model.Instance, step float64) ([]model.Constraint, error)
}

// check refuses entries that would fail, or mean something else, only once they are chosen.
func (e Extras) check() error {
	for _, m := range e.Methods {
		if reflect.DeepEqual(m, bnb.Method{Name: m.Name, Doc: m.Doc, Source: m.Source, Exact: m.Exact}) { // Solve would run auto
			return fmt.Errorf("the method %q has no algorithm: make it with bnb.NewMethod", m.Name)
		}
	}
	for name, optimiser := range e.Optimisers {
		if optimiser == nil {
			return fmt.Errorf("the optimiser %q is nil", name)
		}
	}
	if slices.ContainsFunc(e.Rules, func(r bnb.Rule) bool { return r.Name == none }) ||
		slices.ContainsFunc(e.Methods, func(m bnb.Method) bool { return m.Name == none }) {
		return fmt.Errorf("no method or rule may be named %q, which leaves that part out", none)
	}
	return nil
}
