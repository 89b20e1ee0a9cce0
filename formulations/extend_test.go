package formulations_test

import (
	"context"
	"strings"
	"testing"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

func TestExtendKeepsThePricerUnlessItsRowsChange(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 2}, {Processing: 1}}}
	base, err := formulations.TimeIndexed.Compile(t.Context(), inst, 0)
	if err != nil {
		t.Fatal(err)
	}
	extend := func(change func(m *mip.Model, spare *mip.Expr)) (*formulations.Compiled, error) {
		return formulations.TimeIndexed.Extend("own", func(_ context.Context, _ *model.Instance, p *formulations.Program) error {
			change(p.Model, mip.Sum(p.Model.Binary("spare", nil).Add(0)))
			return nil
		}).Compile(t.Context(), inst, 0)
	}
	for what, c := range map[string]struct {
		change  func(m *mip.Model, spare *mip.Expr)
		entries float64
		priced  bool
	}{
		"a new group":              {func(m *mip.Model, spare *mip.Expr) { m.Rows("more", nil).Add(spare.AtMost(0), 0) }, 1, true},
		"a term in a linking row":  {func(m *mip.Model, spare *mip.Expr) { m.FindRows("once").Extend(spare, 1) }, 1, true},
		"a term in a kept row":     {func(m *mip.Model, spare *mip.Expr) { m.FindRows("capacity").Extend(spare, 1) }, 1, false},
		"a constant in a kept row": {func(m *mip.Model, _ *mip.Expr) { m.FindRows("capacity").Extend(mip.Sum().AddConstant(1), 1) }, 0, false},
		"a row in a kept group":    {func(m *mip.Model, spare *mip.Expr) { m.FindRows("capacity").Add(spare.AtMost(0), 99) }, 1, false},
	} {
		got, err := extend(c.change)
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		if entries := got.Problem.Size().Entries - base.Problem.Size().Entries; entries != c.entries || (got.Pricer != nil) != c.priced {
			t.Errorf("%s: %v more entries, and the pricer %v", what, entries, got.Pricer)
		}
	}
	for want, change := range map[string]func(m *mip.Model, spare *mip.Expr){
		`no rows named "room", only ["once" "capacity"`: func(m *mip.Model, _ *mip.Expr) { m.FindRows("room") },
		"no row capacity[99] to extend":                 func(m *mip.Model, spare *mip.Expr) { m.FindRows("capacity").Extend(spare, 99) },
	} {
		if _, err := extend(change); err == nil || !strings.Contains(err.Error(), "formulation own") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
