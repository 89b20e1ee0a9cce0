package format

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A ScheduleRecord is a schedule as JSON holds it. Embed it in a larger result,
// and that too can be read back as a schedule.
type ScheduleRecord struct {
	Version  int          `json:"version"`
	Schedule []TaskRecord `json:"schedule"`
	Rejected []string     `json:"rejected"`
}

// A TaskRecord is a [model.Task] in the user's terms. Machines count from 1.
type TaskRecord struct {
	Job     string `json:"job"`
	Machine int    `json:"machine"`
	// MachineName is empty unless the instance names a machine.
	MachineName string `json:"machine_name,omitempty"`
	// Start and End enclose any pauses of the job, and not its set-up.
	Start  Point  `json:"start"`
	End    Point  `json:"end"`
	Family string `json:"family,omitempty"`
	// SetupStart is empty unless a set-up comes before the job. It is as late as it can be.
	SetupStart Point `json:"setup_start,omitempty"`
	// SetupTime is the set-up's working time, and SetupCost what it adds to the objective.
	SetupTime json.Number `json:"setup_time,omitempty"`
	SetupCost json.Number `json:"setup_cost,omitempty"`
	// Attributes is empty unless the job has further columns.
	Attributes Attributes `json:"attributes,omitempty"`
}

// Attributes is [model.Job.Attributes] as the text of a JSON object. Unlike a map,
// it lets a [TaskRecord] be compared.
type Attributes string

func encodeAttributes(columns map[string]string) Attributes {
	if len(columns) == 0 {
		return ""
	}
	text, _ := json.Marshal(columns) // strings cannot fail
	return Attributes(text)
}

// MarshalJSON writes the object.
func (a Attributes) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(a, "{}")), nil }

// UnmarshalJSON takes an object of strings.
func (a *Attributes) UnmarshalJSON(data []byte) error {
	var columns map[string]string
	err := json.Unmarshal(data, &columns)
	*a = encodeAttributes(columns)
	return err
}

// A Point is the text of [Units.Point]. In JSON it is a number, or else a string with a date.
type Point string

// MarshalJSON writes a decimal digit for digit.
func (p Point) MarshalJSON() ([]byte, error) {
	if p != "" && (p[0] == '-' || '0' <= p[0] && p[0] <= '9') && json.Valid([]byte(p)) {
		return []byte(p), nil
	}
	return json.Marshal(string(p))
}

// UnmarshalJSON takes a number or a string.
func (p *Point) UnmarshalJSON(data []byte) error {
	var number json.Number
	if json.Unmarshal(data, &number) == nil {
		*p = Point(number)
		return nil
	}
	return json.Unmarshal(data, (*string)(p))
}

// Record returns a schedule of the problem, by machine and time, in the user's
// terms. Its lists are never nil, even if the schedule is.
func (p *Problem) Record(s *model.Schedule) ScheduleRecord {
	record := ScheduleRecord{Version: scheduleVersion, Schedule: []TaskRecord{}, Rejected: []string{}}
	if s == nil {
		return record
	}
	s = s.Clone()
	s.Sort()
	inst, units := p.Instance, p.Units
	named, setups := namesMachines(inst), setupsByJob(inst, s)
	for _, task := range s.Tasks {
		row := TaskRecord{
			Job: inst.JobName(task.Job), Machine: task.Machine + 1,
			Start: Point(units.Point(task.Start)), End: Point(units.Point(task.End)),
			Family: inst.Jobs[task.Job].Family, Attributes: encodeAttributes(inst.Jobs[task.Job].Attributes),
		}
		if named {
			row.MachineName = inst.MachineName(task.Machine)
		}
		if setup, needed := setups[task.Job]; needed {
			row.SetupStart = Point(units.Point(setup.Start))
			row.SetupTime, row.SetupCost = json.Number(units.Length(setup.Time)), json.Number(units.PartCost(setup.Cost))
		}
		record.Schedule = append(record.Schedule, row)
	}
	for _, j := range s.Rejected {
		record.Rejected = append(record.Rejected, p.Instance.JobName(j))
	}
	return record
}

func namesMachines(inst *model.Instance) bool {
	return slices.ContainsFunc(inst.MachineDetails, func(m model.Machine) bool { return m.Name != "" })
}

// setupsByJob returns the set-up before each job that has one.
func setupsByJob(inst *model.Instance, s *model.Schedule) map[int]model.Changeover {
	if !inst.Features().Has(model.Setups) {
		return nil
	}
	setups := map[int]model.Changeover{}
	for _, setup := range model.NewShop(inst).Changeovers(s) {
		setups[setup.Job] = setup
	}
	return setups
}

// WriteScheduleJSON writes the [Problem.Record] of a schedule.
func (p *Problem) WriteScheduleJSON(w io.Writer, s *model.Schedule) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(p.Record(s))
}
