package formulations

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// Extend returns a formulation, under a new name, that builds f's program and
// then lets add change it. That may look up variables and rows with
// [mip.Model.FindVars] and [mip.Model.FindRows], add more, and append to the hooks.
//
// The optimum must stay the instance's. So rows that forbid schedules need the
// same condition among the instance's Constraints, and [model.SideConstraints] in
// the result's Handles. The features of shops, on which f's variables may differ,
// are not inherited: add to Handles those of f's that add is written for.
//
// New rows are linking rows to f's pricer. If add changes a group of rows that
// the pricer keeps, HiGHS takes its place. Unless the result is given a Size, it
// is admitted by f's.
func (f Formulation) Extend(name string, add func(ctx context.Context, inst *model.Instance, p *Program) error) Formulation {
	extended := f
	extended.Name, extended.Doc, extended.Size, extended.extends = name, f.Name+", extended", nil, &f
	extended.Handles, extended.shopBuild = f.Handles&model.SideConstraints, 0
	extended.Relaxed = slices.Clone(f.Relaxed)
	extended.Build = func(ctx context.Context, inst *model.Instance) (*Program, error) {
		base, err := f.build(ctx, inst)
		if base == nil {
			return nil, err
		}
		p, before := &base.Program, base.Problem
		pricer := f.withExplicitKeeps(p)
		// A row's limits change in place when it is extended by a constant.
		before.RowLower, before.RowUpper = slices.Clone(before.RowLower), slices.Clone(before.RowUpper)
		if err := add(ctx, inst, p); err != nil || pricer == nil || p.Pricer != pricer {
			return p, err
		}
		after, err := p.Model.Problem()
		if err == nil && slices.ContainsFunc(pricer.Keeps, func(group string) bool { return changed(p.Model, group, before, after) }) {
			p.Pricer = nil
		}
		return p, err
	}
	return extended
}

// withExplicitKeeps gives the program a pricer that names the groups that it keeps, and returns that.
func (f Formulation) withExplicitKeeps(p *Program) *mip.Pricer {
	if p.Pricer != nil && p.Pricer.Keeps == nil {
		pricer := *p.Pricer
		pricer.Keeps = slices.DeleteFunc(p.Model.Groups(), func(group string) bool { return slices.Contains(f.Relaxed, group) })
		p.Pricer = &pricer
	}
	return p.Pricer
}

// changed reports whether a group has gained a row, or one of its rows a term.
func changed(m *mip.Model, group string, before, after *mip.Problem) bool {
	rows, _ := m.Group(group) // an unknown name is reported where the pricer is used
	return slices.ContainsFunc(rows, func(i int) bool {
		if i >= len(before.RowLower) {
			return true
		}
		a, b := before.RowAt(i), after.RowAt(i)
		return a.Lower != b.Lower || a.Upper != b.Upper || !slices.Equal(a.Index, b.Index) || !slices.Equal(a.Value, b.Value)
	})
}
