package experiment

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A request is what a solver reads from its standard input: one object with these
// fields and the instance's. takt's own worker and other solvers speak the same
// protocol, so one checker judges them all. Times and costs are integers; jobs
// and machines count from 0.
type request struct {
	Version int    `json:"version"`
	Method  string `json:"method,omitempty"`
	Bound   string `json:"bound,omitempty"`
	Settings
	// Horizon is a time by which some optimal schedule has ended.
	Horizon int64 `json:"horizon"`
	// Features are those that a peer must handle, from version 2 on.
	Features []string `json:"features,omitempty"`
	// Incumbent is for bounds only.
	Incumbent *wireSchedule `json:"incumbent,omitempty"`
	workerOptions

	instance *model.Instance
}

// basicInstance is all of an instance that version 1 holds, and never gains a
// field. Version 2 holds [mirrorType].
type basicInstance struct {
	Objective model.Objective `json:"objective"`
	Available []int64         `json:"available"`
	NoIdle    bool            `json:"no_idle"`
	Jobs      []basicJob      `json:"jobs"`
}

type basicJob struct {
	Processing      int64  `json:"processing"`
	Release         int64  `json:"release"`
	Due             int64  `json:"due"`
	Weight          int64  `json:"weight"`
	EarlinessWeight int64  `json:"earliness_weight"`
	Deadline        *int64 `json:"deadline"`
	RejectCost      *int64 `json:"reject_cost"`
	Transport       int64  `json:"transport"`
	ProcessingB     int64  `json:"processing_b"`
}

type wireSchedule struct {
	Tasks    []wireTask `json:"tasks"`
	Rejected []int      `json:"rejected,omitempty"`
}

type wireTask struct {
	Job     int   `json:"job"`
	Machine int   `json:"machine"`
	Start   int64 `json:"start"`
	End     int64 `json:"end"`
}

// A reply is the last line that a solver writes to its standard output.
type reply struct {
	Status   Status        `json:"status"`
	Reason   string        `json:"reason,omitempty"`
	Schedule *wireSchedule `json:"schedule,omitempty"`
	// Objective, if given, must be what the checker finds.
	Objective  *int64   `json:"objective,omitempty"`
	LowerBound *int64   `json:"lower_bound,omitempty"`
	Value      *float64 `json:"value,omitempty"`
	Nodes      int64    `json:"nodes,omitempty"`
	Iterations int      `json:"iterations,omitempty"`
	Rise       []Step   `json:"rise,omitempty"`
	// Seconds defaults to the time of the whole process.
	Seconds    *float64 `json:"seconds,omitempty"`
	PeakMemory int64    `json:"peak_memory,omitempty"`
	Solver     string   `json:"solver,omitempty"`
	// Handles lists the features that a peer knows. Its answer on an instance with
	// any other does not count, as it may be to another question.
	Handles []string `json:"handles,omitempty"`
	// Pruned counts the nodes discarded, by cause.
	Pruned map[string]int64 `json:"pruned,omitempty"`
	workerFindings
}

// newRequest gives takt's own worker the instance as it is, since a user's method
// or hook may read names and attributes. A peer gets it spelt out, and in version 1
// where that suffices.
func newRequest(trial *Trial, entrant Entrant, settings Settings) request {
	inst := trial.Instance
	r := request{
		Version: Version, Method: cmp.Or(entrant.Call, entrant.Name), Settings: settings,
		Horizon: inst.Horizon(), Features: keysOf(inst.Features()), instance: inst,
	}
	if entrant.IsBound {
		r.Method, r.Bound = "", entrant.Name
	}
	if entrant.Command == nil {
		r.TimeStep = trial.Units.LengthValue(1)
	} else {
		r.Version, r.instance = versionFor(inst), speltOut(inst)
	}
	return r
}

// speltOut applies the defaults: each machine has a ready time, and each job has
// weight 1 under the objectives that ignore weights.
func speltOut(inst *model.Instance) *model.Instance {
	out := *inst
	out.Machines, out.Available, out.Jobs = inst.MachineCount(), make([]int64, inst.MachineCount()), slices.Clone(inst.Jobs)
	copy(out.Available, inst.Available)
	for j := range out.Jobs {
		out.Jobs[j].Weight = inst.Weight(j)
	}
	return &out
}

func (r *request) encode() ([]byte, error) {
	head, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	wire := newMirror()
	if r.Version == 1 {
		wire = &basicInstance{Jobs: []basicJob{}}
	}
	return slices.Concat(head[:len(head)-1], []byte(","), encodeInstance(r.instance, wire)[1:]), nil
}

func decodeRequest(data []byte) (r request, err error) {
	if err = json.Unmarshal(data, &r); err == nil {
		r.instance, err = decodeInstance(data)
	}
	return r, err
}

func toWire(s *model.Schedule) *wireSchedule {
	if s == nil {
		return nil
	}
	w := &wireSchedule{Rejected: s.Rejected}
	for _, task := range s.Tasks {
		w.Tasks = append(w.Tasks, wireTask(task))
	}
	return w
}

func (w *wireSchedule) schedule() *model.Schedule {
	if w == nil {
		return nil
	}
	s := &model.Schedule{Rejected: w.Rejected}
	for _, task := range w.Tasks {
		s.Tasks = append(s.Tasks, model.Task(task))
	}
	return s
}
