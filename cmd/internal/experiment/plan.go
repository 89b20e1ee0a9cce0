package experiment

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// An Entrant is a method, a bound or another solver.
type Entrant struct {
	// Name goes into the results.
	Name string
	// Call is the name by which the [Solver] knows a method, if that is another.
	Call    string
	IsBound bool
	// Command starts another solver; nil means takt's own worker.
	Command []string
}

// A Trial is one instance and all that is run on it. A shard holds whole trials,
// so that the times to be compared come from one machine.
type Trial struct {
	// Instance must be valid. Its name identifies it in the results.
	Instance *model.Instance
	// Labels are added to n, m and objective.
	Labels map[string]string
	// Units are those of the instance's file, in which costs are recorded.
	Units     format.Units
	Reference *Reference
	Entrants  []Entrant
	Settings  Settings
}

func (t *Trial) cost(c int64) Cost { return Cost(t.Units.Cost(c)) }

func (t *Trial) labels() map[string]string {
	labels := map[string]string{
		"n":         strconv.Itoa(len(t.Instance.Jobs)),
		"m":         strconv.Itoa(t.Instance.MachineCount()),
		"objective": string(t.Instance.Objective),
	}
	maps.Copy(labels, t.Labels)
	return labels
}

// blanks returns each entrant's record as it is before the run.
func (t *Trial) blanks() []Record {
	blank := Record{
		Version: versionFor(t.Instance), Instance: t.Instance.Name, Hash: t.hash(), Features: keysOf(t.Instance.Features()),
		Labels: t.labels(), Reference: t.Reference, Settings: t.Settings,
	}
	records := make([]Record, len(t.Entrants))
	for i, entrant := range t.Entrants {
		if records[i] = blank; entrant.IsBound {
			records[i].Bound = entrant.Name
		} else {
			records[i].Method = entrant.Name
		}
	}
	return records
}

// hash covers the numbers that the objective uses, and the unit of cost.
// Campaigns resume by it, so its text may not change within a [Version].
func (t *Trial) hash() string {
	inst, digest := t.Instance, sha256.New()
	fmt.Fprintln(digest, inst.Objective, inst.MachineCount(), inst.Available, inst.NoIdle, t.cost(1))
	for j, job := range inst.Jobs {
		if !inst.Objective.UsesDue() {
			job.Due = 0
		}
		if inst.Objective != model.EarlinessTardiness {
			job.EarlinessWeight = 0
		}
		fmt.Fprintln(digest, job.Processing, job.Release, job.Due, inst.Weight(j), job.EarlinessWeight,
			job.Deadline.Or(model.Infinity), job.RejectCost.Or(model.Infinity), job.Transport, job.ProcessingB)
	}
	if versionFor(inst) > 1 {
		digest.Write(encodeInstance(anonymous(inst), newMirror()))
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:12])
}

// anonymous drops what is only for people. A side constraint may read any of it.
func anonymous(inst *model.Instance) *model.Instance {
	out := speltOut(inst)
	out.Name = ""
	for j := 0; j < len(out.Jobs) && len(out.Constraints) == 0; j++ {
		out.Jobs[j].Name, out.Jobs[j].Attributes = "", nil
	}
	return out
}

// A Shard is one of Count parts of a campaign; Index counts from 1.
type Shard struct {
	Index int `json:"shard"`
	Count int `json:"shards"`
}

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return Shard{}, fmt.Errorf("shard %q is not I/N with I from 1 to N, such as 3/8", text)
	}
	return Shard{Index: index, Count: count}, nil
}

// holds deals the trials out in turn, which spreads each size over all shards.
func (s Shard) holds(trial int) bool { return trial%s.Count == s.Index-1 }

// A run is one entrant on one instance.
type run struct {
	trial   *Trial
	entrant Entrant
	blank   Record
}

// plan lists a shard's runs, each once.
func plan(trials []Trial, shard Shard) []run {
	var runs []run
	digest, seen, instances := sha256.New(), map[key]bool{}, 0
	for i := range trials {
		before := len(seen)
		for e, blank := range trials[i].blanks() {
			if seen[blank.key()] {
				continue
			}
			seen[blank.key()] = true
			fmt.Fprintln(digest, blank.key())
			if shard.holds(instances) {
				runs = append(runs, run{&trials[i], trials[i].Entrants[e], blank})
			}
		}
		if len(seen) > before {
			instances++
		}
	}
	place := Place{ID: fmt.Sprintf("%x", digest.Sum(nil)[:6]), Instances: instances, Runs: len(runs), Shard: shard}
	for i := range runs {
		runs[i].blank.Campaign = place
	}
	return runs
}
