package bnb

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/takt-solver/takt/bnb/internal/certify"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/certificate"
	"github.com/takt-solver/takt/relax"
)

// Certify proves again what [Solve] found for an instance, by a search of its own whose
// steps [certificate.Verify] can follow. The certificate holds the result's schedule.
//
// It aims at the result's lower bound. The certificate's bound is lower if ctx, the time limit
// or the memory limit cuts the search short, or if the checker [certificate.Relaxes] the instance.
// It is an error if the search meets a schedule that refutes the result's bound.
//
// Of the settings it uses only those two limits, and it runs on one thread.
func Certify(ctx context.Context, inst *model.Instance, result Result, settings Settings) (*certificate.Certificate, error) {
	anything := Method{handles: ^model.Features(0)}
	if err := admit(inst, anything, Settings{TimeLimit: settings.TimeLimit, MemoryLimit: settings.MemoryLimit}); err != nil {
		return nil, err
	}
	options := certify.Options{
		Schedule: result.Schedule, Goal: result.LowerBound, Proven: result.Status == Optimal || result.Status == Infeasible,
		Memory: budget.ProofSearch.Of(cmp.Or(settings.MemoryLimit, relax.DefaultMemoryLimit)), Tuning: certify.DefaultTuning(),
	}
	if result.Schedule != nil {
		cost, err := model.Check(inst, result.Schedule)
		if err != nil {
			return nil, fmt.Errorf("the result's schedule: %w", err)
		}
		options.Goal = min(options.Goal, cost)
	}
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	proof, err := certify.Prove(ctx, inst, options)
	if err != nil {
		return nil, err
	}
	// Its text is the only way to make a certificate. The proof is in memory already, and is kept even if ctx has ended.
	var text bytes.Buffer
	if err := proof.Write(&text); err != nil {
		return nil, err
	}
	return certificate.Read(context.WithoutCancel(ctx), &text, math.MaxInt64)
}
