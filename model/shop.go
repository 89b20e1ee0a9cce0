package model

import "slices"

// A Shop is a valid instance with its set-ups and calendars indexed, for code
// that asks about them often. It numbers the families that jobs or machines have
// from 1; family 0 is none. It is safe for concurrent use.
type Shop struct {
	inst      *Instance
	families  []string
	family    []int32 // by job
	initial   []int32 // by machine
	general   setupTable
	own       map[int]*setupTable // by machine
	calendars []*Calendar         // by machine, or nil
}

// A setupTable is a matrix where most pairs are listed, and otherwise a map.
type setupTable struct {
	dense  []setupEntry
	sparse map[int]setupEntry
}

type setupEntry struct {
	time, cost int64
	listed     bool
}

func (t *setupTable) at(pair int) setupEntry {
	if t.dense != nil {
		return t.dense[pair]
	}
	return t.sparse[pair]
}

// NewShop indexes a valid instance, which must not change afterwards.
func NewShop(inst *Instance) *Shop {
	s := &Shop{inst: inst}
	for k := range inst.MachineDetails {
		machine := inst.MachineDetails[k]
		if k > 0 && sameHours(machine, inst.MachineDetails[k-1]) {
			s.calendars = append(s.calendars, s.calendars[k-1])
		} else {
			s.calendars = append(s.calendars, newCalendar(machine))
		}
	}
	s.indexSetups(s.numberFamilies())
	return s
}

func sameHours(a, b Machine) bool {
	return a.Shifts.Period == b.Shifts.Period && slices.Equal(a.Shifts.Working, b.Shifts.Working) && slices.Equal(a.Breaks, b.Breaks)
}

func (s *Shop) numberFamilies() map[string]int32 {
	s.families = []string{""}
	numbers := map[string]int32{"": 0}
	number := func(family string) int32 {
		if family != "" && numbers[family] == 0 {
			numbers[family] = int32(len(s.families))
			s.families = append(s.families, family)
		}
		return numbers[family]
	}
	s.family = make([]int32, len(s.inst.Jobs))
	for j := range s.family {
		if family := s.inst.Jobs[j].Family; family != "" {
			s.family[j] = number(family)
		}
	}
	for k := range s.inst.MachineDetails {
		s.initial = append(s.initial, number(s.inst.MachineDetails[k].Family))
	}
	return numbers
}

func (s *Shop) indexSetups(numbers map[string]int32) {
	if len(s.inst.Setups) == 0 {
		return
	}
	listed := map[Optional]int{}
	for i := range s.inst.Setups {
		listed[s.inst.Setups[i].Machine]++
	}
	s.own = map[int]*setupTable{}
	for i := range s.inst.Setups {
		setup := &s.inst.Setups[i]
		from, knownFrom := numbers[setup.From]
		to, knownTo := numbers[setup.To]
		if !knownFrom || !knownTo {
			continue
		}
		table := &s.general
		if k := int(setup.Machine.Value); setup.Machine.Set {
			if s.own[k] == nil {
				s.own[k] = &setupTable{}
			}
			table = s.own[k]
		}
		pairs := len(s.families) * len(s.families)
		switch {
		case table.dense != nil || table.sparse != nil:
		case pairs <= 4*listed[setup.Machine]+64:
			table.dense = make([]setupEntry, pairs)
		default:
			table.sparse = map[int]setupEntry{}
		}
		if pair, entry := int(from)*len(s.families)+int(to), (setupEntry{setup.Time, setup.Cost, true}); table.dense != nil {
			table.dense[pair] = entry
		} else {
			table.sparse[pair] = entry
		}
	}
}

// Families returns the name of each family by its number. The caller must not change it.
func (s *Shop) Families() []string { return s.families }

// Family returns the family in which job j leaves its machine.
func (s *Shop) Family(j int) int { return int(s.family[j]) }

// InitialFamily returns the family in which machine k begins.
func (s *Shop) InitialFamily(k int) int {
	if k < len(s.initial) {
		return int(s.initial[k])
	}
	return 0
}

// Setup returns the working time before job j on machine k, if that is in the
// given family, and what this adds to the objective: the listed cost and the
// weight of the time, or nothing under a min-max objective. Milestones have no set-ups.
func (s *Shop) Setup(k, family, j int) (time, cost int64) {
	to := s.Family(j)
	pair := family*len(s.families) + to
	var entry setupEntry
	if own := s.own[k]; own != nil {
		entry = own.at(pair)
	}
	if !entry.listed {
		entry = s.general.at(pair)
	}
	if family != to || to == 0 {
		entry.time += s.inst.Jobs[j].Setup
	}
	if s.inst.Objective.MinMax() {
		return entry.time, 0
	}
	return entry.time, entry.cost + s.inst.setupWeight()*entry.time
}

var alwaysWorking Calendar

// Calendar returns that of machine k.
func (s *Shop) Calendar(k int) *Calendar {
	if k < len(s.calendars) {
		return s.calendars[k]
	}
	return &alwaysWorking
}

// Place returns the first start from t on that the calendar of machine k allows
// job j, and its end then. Both are [Infinity] if there is none, or if the job
// may not run there. It looks at no release, pin, set-up or other job.
func (s *Shop) Place(j, k int, t int64) (start, end int64) {
	length, allowed := s.inst.Length(j, k)
	switch {
	case !allowed:
		return Infinity, Infinity
	case length == 0:
		return t, t
	case s.inst.Jobs[j].NoPause:
		start = s.Calendar(k).Fit(t, length)
	default:
		start = s.Calendar(k).Fit(t, 1)
	}
	if end = s.Calendar(k).Finish(start, length); end == Infinity {
		return Infinity, Infinity
	}
	return start, end
}

// A Changeover is the set-up before one task of a schedule, run as late as it can.
type Changeover struct {
	Job, Machine int
	// From is the machine's family before it.
	From       int
	Start, End int64
	// Time and Cost are as [Shop.Setup] returns them.
	Time, Cost int64
}

// Changeovers lists the set-ups of a feasible schedule that take time or cost, by machine and time.
func (s *Shop) Changeovers(schedule *Schedule) []Changeover {
	sorted := schedule.Clone()
	sorted.Sort()
	return s.changeovers(sorted.Tasks)
}

func (s *Shop) changeovers(sorted []Task) (all []Changeover) {
	machine, family := -1, 0
	for _, task := range sorted {
		if task.Machine != machine {
			machine, family = task.Machine, s.InitialFamily(task.Machine)
		}
		if s.inst.Milestone(task.Job) {
			continue
		}
		if time, cost := s.Setup(machine, family, task.Job); time > 0 || cost > 0 {
			start := s.Calendar(machine).LatestStart(task.Start, time)
			all = append(all, Changeover{task.Job, machine, family, start, s.Calendar(machine).Finish(start, time), time, cost})
		}
		family = s.Family(task.Job)
	}
	return all
}
