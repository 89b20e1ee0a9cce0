package experiment

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
)

// featureKeys name the features to peers and in results. Unlike the phrases of
// [model.Features.String], they may never change.
var featureKeys = map[model.Features]string{
	model.UnlikeMachines: "unlike_machines", model.Setups: "setups", model.Calendars: "calendars",
	model.Precedence: "precedence", model.Resources: "resources", model.PinnedStarts: "pinned_starts",
	model.SetupObjective: "setup_objective", model.MinMaxObjectives: "min_max_objectives", model.SideConstraints: "side_constraints",
}

func keysOf(features model.Features) (keys []string) {
	for feature := model.Features(1); feature != 0; feature <<= 1 {
		if features.Has(feature) {
			keys = append(keys, cmp.Or(featureKeys[feature], feature.String()))
		}
	}
	return keys
}

// featuresOf ignores the keys that it does not know.
func featuresOf(keys []string) (features model.Features) {
	for feature, key := range featureKeys {
		if slices.Contains(keys, key) {
			features |= feature
		}
	}
	return features
}

// versionFor returns the lowest version that does justice to an instance. The
// first release would take a shop's request or result for a basic problem's.
func versionFor(inst *model.Instance) int {
	if inst.Features() == 0 {
		return 1
	}
	return Version
}
