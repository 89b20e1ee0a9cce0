package formulations

import (
	"context"
	"reflect"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// sumShops holds the features of every shop with a sum objective.
const sumShops = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.PinnedStarts | model.SetupObjective

// onShops gives a built-in formulation its model for instances with the features.
// Side constraints alone leave the basic model as it is, for a program to extend.
func (f Formulation) onShops(features model.Features, size func(*model.Instance) mip.Size, build func(context.Context, *model.Instance) (*Program, error)) Formulation {
	basic := f
	f.Size = func(inst *model.Instance) mip.Size {
		if inst.Features().Has(features) {
			return size(inst)
		}
		return basic.Size(inst)
	}
	f.Build = func(ctx context.Context, inst *model.Instance) (*Program, error) {
		if inst.Features().Has(features) {
			return build(ctx, inst)
		}
		return basic.Build(ctx, inst)
	}
	f.Handles, f.shopBuild = f.Handles|features, reflect.ValueOf(f.Build).Pointer()
	return f
}

// declared returns Handles, less what a copy of a built-in formulation inherited
// before it was given another Build: that may never have heard of shops.
func (f Formulation) declared() model.Features {
	if f.shopBuild != 0 && f.shopBuild != reflect.ValueOf(f.Build).Pointer() {
		return f.Handles & model.SideConstraints
	}
	return f.Handles
}
