package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// A Solver finds methods and bounds by the names that a campaign gave them.
type Solver struct {
	Method func(name string) (bnb.Method, error)
	Bound  func(name string) (relax.Relaxation, error)
	// LimitMemory tells the process its limit in bytes.
	LimitMemory func(int64)
	// Constrain adds side constraints to an instance, as it did in the campaign's own process.
	Constrain func(inst *model.Instance, step float64) error
}

// workerOptions are the fields of a request that only takt's own worker gets.
type workerOptions struct {
	// TimeStep is the length of one step of time in the unit of the instance's file.
	TimeStep        float64 `json:"time_step,omitempty"`
	WantMultipliers bool    `json:"want_multipliers,omitempty"`
	// Certificate is the file to write one to.
	Certificate string `json:"certificate,omitempty"`
}

// workerFindings are the fields of a reply that only it gives.
type workerFindings struct {
	Claimant    string       `json:"claimant,omitempty"`
	Multipliers []float64    `json:"multipliers,omitempty"`
	Proof       *provenReply `json:"proof,omitempty"`
}

// Serve is takt's worker: it answers one request. It confines the whole process
// to the request's threads. If ctx ends it gives no answer, since a run that was
// cut short must not pass for one that used its time.
func (s Solver) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	data, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	r, err := decodeRequest(data)
	if r.Version > Version {
		return fmt.Errorf("the request is in version %d, and this takt reads up to %d", r.Version, Version)
	} else if err != nil {
		return fmt.Errorf("reading the request: %w", err)
	}
	if r.Version == 1 {
		r.instance.Machines = len(r.instance.Available)
	}
	runtime.GOMAXPROCS(budget.Threads(r.Threads))
	s.LimitMemory(r.MemoryLimit)
	answer := s.solve
	if r.Bound != "" {
		answer = s.bound
	}
	var result reply
	if err = s.restoreConstraints(&r); err == nil {
		result, err = answer(ctx, &r)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		result = reply{Status: Failed, Reason: err.Error()}
	}
	result.PeakMemory = ownPeakMemory()
	return json.NewEncoder(out).Encode(result)
}

// restoreConstraints makes the instance's side constraints anew, as a function cannot be sent.
func (s Solver) restoreConstraints(r *request) error {
	sent := r.instance.Constraints
	if len(sent) == 0 {
		return nil
	}
	r.instance.Constraints = nil
	if err := s.Constrain(r.instance, r.TimeStep); err != nil {
		return err
	}
	if !slices.EqualFunc(sent, r.instance.Constraints, func(a, b model.Constraint) bool { return a.Name == b.Name && a.Delay == b.Delay }) {
		return errors.New("the side constraints differ from the campaign's: they must come from Extras.Constraints, and depend only on its arguments")
	}
	return nil
}

func (s Solver) solve(ctx context.Context, r *request) (reply, error) {
	method, err := s.Method(r.Method)
	if err != nil {
		return reply{}, err
	}
	result, err := bnb.Solve(ctx, r.instance, bnb.Settings{
		Method: method, TimeLimit: r.duration(), Threads: r.Threads, Seed: r.Seed, MemoryLimit: r.MemoryLimit,
	})
	if misfit, is := errors.AsType[*bnb.UnsupportedError](err); is {
		return reply{Status: Skipped, Reason: misfit.Err.Error()}, nil
	} else if err != nil {
		return reply{}, err
	}
	answer := reply{
		Status: Status(result.Status), Reason: result.Reason, Schedule: toWire(result.Schedule),
		Objective: finite(result.Objective), LowerBound: finite(result.LowerBound),
		Nodes: result.Nodes, Pruned: result.Pruned, Seconds: new(result.Elapsed.Seconds()),
		workerFindings: workerFindings{Claimant: result.Claimant},
	}
	if r.Certificate != "" {
		err = r.certify(ctx, result, &answer)
	}
	return answer, err
}

func (s Solver) bound(ctx context.Context, r *request) (reply, error) {
	relaxation, err := s.Bound(r.Bound)
	if err != nil {
		return reply{}, err
	}
	// Compare hides a bound above the incumbent as a failure. A campaign must
	// see that claim, to report it as the contradiction it is.
	var bound relax.Bound
	var boundErr error
	var rise []Step
	watched := relax.Func{Name: r.Bound, Handles: relaxation.Info().Handles, Fits: relaxation.Supports}
	watched.Compute = func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		began := time.Now()
		hint.Trace = func(iteration int, value float64) {
			rise = withStep(rise, Step{iteration, value, micro(time.Since(began).Seconds())})
		}
		bound, boundErr = relaxation.Bound(ctx, inst, hint)
		return bound, boundErr
	}
	rows, err := relax.Compare(ctx, r.instance, []relax.Relaxation{watched}, relax.CompareSettings{
		TimeLimit: r.duration(), MemoryLimit: r.MemoryLimit, Incumbent: r.Incumbent.schedule(),
	})
	if err != nil {
		return reply{}, err
	}
	multipliers := bound.Multipliers() // a row has none
	if rows[0].Err == nil {
		bound = rows[0].Bound
	} else if boundErr != nil || bound.Status == "" {
		return reply{}, rows[0].Err
	}
	result := reply{Status: Status(bound.Status), Reason: bound.Reason, Iterations: bound.Iterations, Seconds: new(rows[0].Elapsed.Seconds())}
	if bound.Status == relax.Converged || bound.Status == relax.Stopped {
		result.LowerBound, result.Rise = finite(bound.Safe), rise
		if math.Abs(bound.Value) < float64(model.Infinity) {
			result.Value = &bound.Value
		}
		if r.WantMultipliers && !slices.ContainsFunc(multipliers, notFinite) {
			result.Multipliers = multipliers
		}
	}
	return result, nil
}

// withStep credits a new value to the next round number of iterations.
func withStep(rise []Step, step Step) []Step {
	if notFinite(step.Value) {
		return rise
	}
	round := 1
	for i := 0; round < step.Iteration; i++ {
		round = round * [...]int{4, 5, 4}[i%3] / 2
	}
	if len(rise) > 0 && rise[len(rise)-1].Iteration == round {
		rise = rise[:len(rise)-1]
	}
	step.Iteration = round
	return append(rise, step)
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

func finite(cost int64) *int64 {
	if cost >= model.Infinity || cost <= -model.MaxCost {
		return nil
	}
	return &cost
}
