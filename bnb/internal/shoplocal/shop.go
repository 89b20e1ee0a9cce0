package shoplocal

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// never is where times are cut off: past any horizon, and far from overflow.
const never = 4 * model.MaxTime

// A shop is what all plans of one searcher share: the instance in the form that
// their inner loops read, the present prices, the random numbers and the clock.
type shop struct {
	inst     *model.Instance
	compiled *problem.Shop
	// jobs holds the count jobs of the instance, and then any fillers.
	jobs     []job
	count    int
	machines []machine
	// eligible lists each job's machines, the fastest first.
	eligible [][]int32
	// kin lists, for each set-up group, jobs after which it needs little set-up.
	kin     [][]int32
	groups  int
	horizon int64
	// meanLength and meanSetup are the scales of time, and at least 1.
	meanLength, meanSetup float64

	setups, batches, calendars, precedence, rejection, minMax, custom bool
	// waits says that a job can gain by ending later.
	waits bool
	// alike says that a job runs the same on every machine, whatever came before it.
	alike bool
	// filled says that fillers stand in for the resource.
	filled bool

	// penalty is the price of a unit of time by which a deadline or pin is missed.
	penalty float64
	random  random
	// work counts steps of a few nanoseconds, the clock of a search that must repeat exactly.
	work int64
}

// A job costs late·max(0, end − due) as long as it ends by plainUntil.
// Costs are floats so that no penalty can overflow; they only guide the search.
type job struct {
	release, due, plainUntil int64
	late                     float64
	// row and group add up to the place in a set-up matrix: the one job's row, the next one's group.
	row, group int
	whole      bool // it may not pause
	milestone  bool

	early, jump float64
	// reject is infinite if the job, or one that waits for it, must run.
	reject float64
	// lastEnd and lastStart are what the deadline, the horizon and the pin allow.
	lastEnd, lastStart int64
	// termFrom is the time from which a min-max objective measures the job's end.
	termFrom int64
	shortest int64
}

type machine struct {
	lengths  []int64
	setups   []problem.Setup
	calendar *calendar // nil if it always works
	kind     *problem.Kind
	class    int
	ready    int64
	row      int
}

func newShop(p *problem.Problem, seed, stream uint64) *shop {
	inst, compiled := p.Instance, p.Shop
	s := &shop{
		inst: inst, compiled: compiled, count: len(inst.Jobs), groups: len(compiled.Groups), horizon: p.Horizon, penalty: 1, random: newRandom(seed, stream),
		setups: compiled.Features.Has(model.Setups), calendars: compiled.Features.Has(model.Calendars),
		precedence: compiled.Features.Has(model.Precedence), rejection: inst.HasRejection(),
		minMax: inst.Objective.MinMax(), custom: inst.Objective == model.Custom, waits: !inst.Regular(),
	}
	s.alike = len(compiled.Kinds) == 1 && !s.setups
	s.batches = s.setups && 3*s.groups <= 2*len(inst.Jobs)
	s.addMachines()
	s.addJobs()
	s.findKin()
	s.addFillers()
	return s
}

func (s *shop) addMachines() {
	calendars := map[*model.Calendar]*calendar{}
	for k, class := range s.compiled.ClassOf {
		kind := &s.compiled.Kinds[class]
		hours, known := calendars[kind.Calendar]
		if !known {
			hours = newCalendar(kind.Calendar, s.horizon, slices.Max(kind.Lengths), maxStretches/len(s.compiled.Kinds))
			calendars[kind.Calendar] = hours
		}
		m := machine{lengths: kind.Lengths, setups: kind.SetupMatrix(), calendar: hours, kind: kind, class: class, ready: s.inst.Ready(k)}
		if s.setups {
			m.row = s.compiled.InitialFamily(k) * s.groups
		}
		s.machines = append(s.machines, m)
	}
}

func (s *shop) addJobs() {
	s.jobs, s.eligible = make([]job, len(s.inst.Jobs)), make([][]int32, len(s.inst.Jobs))
	var work float64
	for j := range s.jobs {
		s.jobs[j] = s.newJob(j)
		if j > 0 && len(s.compiled.Kinds) == 1 && s.machines[0].lengths[j] >= 0 && len(s.eligible[j-1]) > 0 {
			s.eligible[j] = s.eligible[j-1]
		} else {
			s.eligible[j] = s.machinesFor(j)
		}
		if len(s.eligible[j]) > 0 {
			s.jobs[j].shortest = s.machines[s.eligible[j][0]].lengths[j]
		}
		work += float64(s.jobs[j].shortest)
	}
	s.meanLength = max(1, work/float64(len(s.jobs)))
	for _, j := range slices.Backward(s.compiled.Order) {
		for _, before := range s.inst.Jobs[j].After {
			if !s.jobs[j].optional() {
				s.jobs[before.Job].reject = math.Inf(1)
			}
		}
	}
}

func (s *shop) newJob(j int) job {
	given, curve := &s.inst.Jobs[j], problem.CurveOf(s.inst, j)
	made := job{
		release: max(given.Release, given.PinnedStart.Or(0)), whole: given.NoPause, milestone: s.compiled.Milestones[j],
		due: curve.Due, late: float64(curve.Late), early: float64(curve.Early), jump: float64(curve.Jump), reject: math.Inf(1),
		lastEnd: min(s.horizon, given.Deadline.Or(never)), lastStart: given.PinnedStart.Or(never),
	}
	if s.setups {
		made.row, made.group = s.compiled.Family(j)*s.groups, s.compiled.GroupOf[j]
	}
	if given.RejectCost.Set {
		made.reject = float64(given.RejectCost.Value)
	}
	if s.inst.Objective == model.SetupTime {
		made.late = 0
	}
	if s.inst.Objective == model.MaxLateness {
		made.termFrom, made.due, made.late = given.Due, given.Due, 1
	}
	made.plainUntil = made.lastEnd
	if made.jump > 0 {
		made.plainUntil = min(made.plainUntil, made.due)
	}
	if given.PinnedStart.Set || made.early > 0 || s.inst.Objective == model.Custom {
		made.plainUntil = -1
	}
	return made
}

func (j *job) optional() bool { return j.reject <= math.MaxFloat64 }

func (j *job) plainCost(end int64) float64 { return j.late * float64(max(0, end-j.due)) }

func (s *shop) machinesFor(j int) (machines []int32) {
	for k := range s.machines {
		if s.machines[k].lengths[j] != problem.NotAllowed {
			machines = append(machines, int32(k))
		}
	}
	slices.SortStableFunc(machines, func(a, b int32) int { return cmp.Compare(s.machines[a].lengths[j], s.machines[b].lengths[j]) })
	return machines
}

// A job's kin are the others of its group and, if those are fewer than leastKin, the
// jobs with the shortest set-ups to it among a sample of kinSample.
const leastKin, kinSample = 12, 128

func (s *shop) findKin() {
	if s.meanSetup = 1; !s.setups {
		return
	}
	s.kin = make([][]int32, s.groups)
	for j := range s.jobs {
		s.kin[s.jobs[j].group] = append(s.kin[s.jobs[j].group], int32(j))
	}
	var total, count float64
	var sample []int32
	for g, j := range s.compiled.Groups {
		if len(s.eligible[j]) == 0 {
			continue
		}
		m := &s.machines[s.eligible[j][0]]
		time := func(before int32) int64 { return s.setup(m, s.jobs[before].row, j).Time }
		sample = sample[:0]
		for i := range min(len(s.jobs), kinSample, max(leastKin, kinSample*kinSample*kinSample/s.groups)) {
			if before := int32((j + i) % len(s.jobs)); s.jobs[before].group != g {
				sample = append(sample, before)
				total, count = total+float64(time(before)), count+1
			}
		}
		if !s.batches {
			slices.SortStableFunc(sample, func(a, b int32) int { return cmp.Compare(time(a), time(b)) })
			if len(s.kin[g]) == 1 && len(sample) > 0 {
				s.kin[g] = s.kin[g][:0]
			}
			s.kin[g] = append(s.kin[g], sample[:min(len(sample), leastKin)]...)
		}
	}
	s.meanSetup = max(1, total/max(1, count))
}

// drawKin returns a job after which job j needs little set-up, the nearest most often.
func (s *shop) drawKin(j int32) int32 {
	kin := s.kin[s.jobs[j].group]
	if s.batches {
		return kin[s.random.below(len(kin))]
	}
	return kin[min(s.random.below(len(kin)), s.random.below(len(kin)))]
}

// setup returns the set-up before job j on a machine whose last job had that row.
func (s *shop) setup(m *machine, row, j int) problem.Setup {
	if m.setups != nil {
		return m.setups[row+s.jobs[j].group]
	}
	return m.kind.Setup(row/s.groups, j)
}

// run places a job that is ready at one time on a machine that is free at another.
func (m *machine) run(free, setup, ready, length int64, whole bool) (start, end int64) {
	if m.calendar != nil {
		return m.calendar.run(free, setup, ready, length, whole)
	}
	start = min(max(free+setup, ready), never)
	return start, start + length
}

// setupStart returns when a set-up begins that runs as late as it can.
func (m *machine) setupStart(start, setup int64) int64 {
	if m.calendar != nil {
		return m.calendar.LatestStart(start, setup)
	}
	return start - setup
}

// price returns what job j costs if it runs then, and by how long it misses its deadline and pin.
func (s *shop) price(j int, start, end int64) (cost, excess float64) {
	job := &s.jobs[j]
	// A job that fits nowhere must not drown all other differences in rounding.
	excess = float64(min(max(0, end-job.lastEnd)+max(0, start-job.lastStart), 4*s.horizon+64*int64(s.meanLength)))
	if end = min(end, s.horizon); s.custom {
		return float64(s.inst.Cost(j, end)), excess
	}
	if end > job.due {
		return job.plainCost(end) + job.jump, excess
	}
	return job.early * float64(job.due-end), excess
}

// aimAt makes a min-max objective the sum of the amounts by which the jobs' terms exceed a target.
func (s *shop) aimAt(target int64) {
	for j := range s.count {
		s.jobs[j].due = s.jobs[j].termFrom + target
	}
}

// idealEnd returns the earliest end at which job j, alone, costs least.
func (s *shop) idealEnd(j int) int64 {
	job := &s.jobs[j]
	end, _ := s.inst.CheapestEnd(j, job.release+job.shortest, min(job.lastEnd, job.lastStart+job.shortest))
	return end
}
