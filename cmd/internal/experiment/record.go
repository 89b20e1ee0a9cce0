// Package experiment runs campaigns: instances crossed with methods, bounds and
// other solvers, each run in a process of its own, with one line of JSON for
// each result. A campaign may be killed, resumed, sharded and merged.
package experiment

import (
	"cmp"
	"encoding/json"
	"math/big"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/relax"
)

// Version is the newest of the result lines and of the messages to a solver.
// Adding a field keeps it; changing the meaning of one does not. Version 2 is for
// instances with features, and all others are still written as version 1.
const Version = 2

// A Record is one run's line in a results file.
type Record struct {
	Version  int    `json:"version"`
	Instance string `json:"instance"`
	// Exactly one of Method and Bound is set.
	Method string `json:"method,omitempty"`
	Bound  string `json:"bound,omitempty"`

	Status Status `json:"status"`
	Reason string `json:"reason,omitempty"`
	// Objective is the cost of a schedule that passed the checker. On the line
	// of a bound it is that of the schedule that the bound was given.
	Objective  Cost `json:"objective,omitempty"`
	LowerBound Cost `json:"lower_bound,omitempty"`
	// Value is a bound before it is rounded up to LowerBound.
	Value      *float64 `json:"value,omitempty"`
	Nodes      int64    `json:"nodes"`
	Iterations int      `json:"iterations,omitempty"`
	// Rise holds an iterative bound's value after 1, 2, 5, 10, 20, 50, … iterations.
	Rise []Step `json:"rise,omitempty"`
	// Pruned counts the nodes that each rule, and "bound", discarded. Every answer of a method has it.
	Pruned map[string]int64 `json:"pruned,omitzero"`
	// Claimant is [bnb.Result.Claimant].
	Claimant string `json:"claimant,omitempty"`
	// Certificate is set if the campaign was asked for them.
	Certificate *Proof `json:"certificate,omitempty"`

	// Kept says what the campaign was asked to keep of the three fields after it.
	// Schedule and Rejected are as in the output of solve, so that check reads the line.
	Kept        []Detail            `json:"kept,omitempty"`
	Schedule    []format.TaskRecord `json:"schedule,omitzero"`
	Rejected    []string            `json:"rejected,omitzero"`
	Multipliers []float64           `json:"multipliers,omitempty"`

	// Seconds is the solver's own wall time, from holding the instance to
	// holding the answer. The three fields after it cover its whole process and
	// that process's children; PeakMemory is in bytes.
	Seconds     float64 `json:"seconds"`
	WallSeconds float64 `json:"wall_seconds"`
	CPUSeconds  float64 `json:"cpu_seconds"`
	PeakMemory  int64   `json:"peak_memory"`

	// Hash identifies the numbers of the instance, whatever its name or file.
	Hash string `json:"hash"`
	// Features are those of the instance.
	Features []string `json:"features,omitempty"`
	// Labels describe the instance, for grouping: set, n, m, objective and a family's parameters.
	Labels    map[string]string `json:"labels,omitempty"`
	Reference *Reference        `json:"reference,omitempty"`
	Settings  Settings          `json:"settings"`
	Campaign  Place             `json:"campaign"`
	Takt      string            `json:"takt"`
	// Solver is how another solver names itself and its version.
	Solver   string    `json:"solver,omitempty"`
	Hardware string    `json:"hardware,omitempty"`
	Finished time.Time `json:"finished"`
}

// A Detail is something large that results hold only on request.
type Detail string

// Schedules are those of methods and peers, and Multipliers those of bounds.
const (
	Schedules   Detail = "schedules"
	Multipliers Detail = "multipliers"
)

// A Step is the best value of a bound up to an iteration, and when it was reached.
type Step struct {
	Iteration int     `json:"iteration"`
	Value     float64 `json:"value"`
	Seconds   float64 `json:"seconds,omitempty"`
}

// Settings are the limits of one run.
type Settings struct {
	// TimeLimit is in seconds, and MemoryLimit in bytes.
	TimeLimit   float64 `json:"time_limit"`
	MemoryLimit int64   `json:"memory_limit"`
	Threads     int     `json:"threads"`
	Seed        uint64  `json:"seed"`
}

func (s Settings) duration() time.Duration { return time.Duration(s.TimeLimit * float64(time.Second)) }

// A Place says which part of which campaign wrote a line, so that a merge can
// tell what is missing from the lines alone.
type Place struct {
	// ID is a digest of every run of the campaign, in all shards.
	ID string `json:"id"`
	// Instances counts those of all shards, and Runs those of this shard.
	Instances int `json:"instances"`
	Runs      int `json:"runs"`
	Shard
}

// A Status says how a run ended.
type Status string

// A run ends as its method or bound says, or in one of the last five ways.
const (
	Optimal    = Status(bnb.Optimal)
	Feasible   = Status(bnb.Feasible)
	Infeasible = Status(bnb.Infeasible)
	Unknown    = Status(bnb.Unknown)
	Converged  = Status(relax.Converged)
	Stopped    = Status(relax.Stopped)
	Skipped    = Status(relax.Skipped)

	Failed      Status = "failed"        // reported an error
	Crashed     Status = "crashed"       // ended without an answer
	Hung        Status = "hung"          // killed for overrunning its time limit
	OutOfMemory Status = "out-of-memory" // killed for overrunning its memory limit
	Invalid     Status = "invalid"       // gave an answer that fails the checker
)

// Broken reports whether the run gave no usable answer although it was tried.
func (s Status) Broken() bool {
	return s == Failed || s == Crashed || s == Hung || s == OutOfMemory || s == Invalid
}

// Proven reports whether a method settled the instance.
func (r *Record) Proven() bool {
	return r.Method != "" && (r.Status == Optimal || r.Status == Infeasible)
}

// Entrant returns the name of the method or bound.
func (r *Record) Entrant() string { return cmp.Or(r.Method, r.Bound) }

// A key holds all that makes two runs the same run.
type key struct {
	instance, hash, set, method, bound string
	settings                           Settings
}

func (r *Record) key() key {
	return key{r.Instance, r.Hash, r.Labels["set"], r.Method, r.Bound, r.Settings}
}

// latest keeps each run's last line, in the place of its first.
func latest(records []Record) []Record {
	var kept []Record
	places := make(map[key]int, len(records))
	for _, record := range records {
		if i, seen := places[record.key()]; seen {
			kept[i] = record
		} else {
			places[record.key()] = len(kept)
			kept = append(kept, record)
		}
	}
	return kept
}

// A Cost is an exact decimal in the units of the instance's file; empty means none.
type Cost = json.Number

// Compare orders two costs that are not empty, without rounding.
func Compare(a, b Cost) int { return exact(a).Cmp(exact(b)) }

// Float returns the nearest float to a cost that is not empty.
func Float(c Cost) float64 {
	f, _ := exact(c).Float64()
	return f
}

func exact(c Cost) *big.Rat {
	if r, ok := new(big.Rat).SetString(string(c)); ok {
		return r
	}
	return new(big.Rat)
}
