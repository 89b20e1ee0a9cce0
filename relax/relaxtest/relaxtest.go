// Package relaxtest is the conformance suite for lower bounds.
package relaxtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/takt-solver/takt/internal/featuremix"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
)

// Settings choose the instances. The zero Settings work.
type Settings struct {
	// Count is the number of instances to check; zero means 100.
	Count int
	// Shape, unless it has features of its own, is given mixes of those that the bound declares on half the draws.
	Shape modeltest.Shape
}

// Check tests a bound against enumeration on tiny random instances that it
// supports: with no hint, with a cutoff, from its own warm start on the jobs
// that a branch would leave, and with a context that has ended. It returns the
// first failure with its instance.
func Check(ctx context.Context, r relax.Relaxation, settings Settings) error {
	count, tried := cmp.Or(settings.Count, 100), 0
	for seed := uint64(0); tried < count; seed++ {
		if seed > 200*uint64(count) {
			return fmt.Errorf("%s supports only %d of %d random instances: pass a shape that suits it", r.Info().Name, tried, seed)
		}
		inst := modeltest.Random(seed, featuremix.Widen(settings.Shape, r.Info().Handles, seed))
		if relax.Supports(r, inst) != nil {
			continue
		}
		tried++
		if err := errors.Join(checkInstance(ctx, r, inst), ctx.Err()); err != nil {
			return fmt.Errorf("%s: %w\n%s", r.Info().Name, err, modeltest.Describe(inst))
		}
	}
	return nil
}

func checkInstance(ctx context.Context, r relax.Relaxation, inst *model.Instance) error {
	optimum := modeltest.Optimum(inst)
	root, err := checkBound(ctx, r, inst, relax.Hint{}, optimum)
	if err != nil {
		return err
	}
	if root.Status == relax.Skipped {
		return fmt.Errorf("skipped a tiny instance that it supports: %s", root.Reason)
	}
	ended, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := checkBound(ended, r, inst, relax.Hint{}, optimum); err != nil {
		return fmt.Errorf("when cancelled: %w", err)
	}
	if optimum == model.Infinity {
		return nil
	}
	if _, err := checkBound(ctx, r, inst, relax.Hint{Cutoff: model.Some(optimum)}, optimum); err != nil {
		return fmt.Errorf("with a cutoff: %w", err)
	}
	var rest []int
	for j := 1; j < len(inst.Jobs); j++ {
		rest = append(rest, j)
	}
	child := inst.Subset(rest)
	if len(rest) == 0 || relax.Supports(r, child) != nil {
		return nil //nolint:nilerr // there is no child to check
	}
	hint := relax.Hint{Cutoff: model.Some(optimum), Prune: true, Warm: root.Warm, Origin: rest}
	if _, err := checkBound(ctx, r, child, hint, modeltest.Optimum(child)); err != nil {
		return fmt.Errorf("without the first job, from a warm start: %w", err)
	}
	return nil
}

func checkBound(ctx context.Context, r relax.Relaxation, inst *model.Instance, hint relax.Hint, optimum int64) (relax.Bound, error) {
	before := fingerprint(inst)
	bound, err := r.Bound(ctx, inst, hint)
	switch {
	case err != nil:
		return bound, err
	case !reflect.DeepEqual(before, fingerprint(inst)):
		return bound, errors.New("changed the instance")
	case bound.Status == relax.Skipped || (bound.Status == relax.Infeasible && optimum == model.Infinity):
		return bound, nil
	case bound.Status != relax.Converged && bound.Status != relax.Stopped:
		return bound, fmt.Errorf("has status %q, but the optimum is %d", bound.Status, optimum)
	case optimum < model.Infinity && (bound.Safe > optimum || !(bound.Value <= float64(optimum)+1e-6)):
		return bound, fmt.Errorf("gives %v (safely %d), above the optimum %d", bound.Value, bound.Safe, optimum)
	}
	return bound, nil
}

// fingerprint copies all of an instance that can be compared.
func fingerprint(inst *model.Instance) model.Instance {
	c := *inst
	c.Available = append([]int64(nil), inst.Available...)
	c.Jobs = append([]model.Job(nil), inst.Jobs...)
	for j := range c.Jobs {
		c.Jobs[j].Cost = nil
	}
	return c
}
