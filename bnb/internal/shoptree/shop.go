package shoptree

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A shop holds what the search knows before it places a job. It never changes.
type shop struct {
	*problem.Problem
	minMax, setups bool
	// timed says that starting each job as early as its turn allows may lose the optimum.
	// The tree then decides only the sequences, and a [timer] the starts.
	timed bool
	// constrained says that there are side constraints, which only the checker can judge.
	constrained bool
	jobs        []job
	resources   []resource
	// sharedTools says that two jobs may hold one tool at a time, during a set-up too.
	sharedTools bool
	pools       []pool
}

type job struct {
	// rank is the job's place in a topological order. It breaks ties between equal starts.
	rank int
	// release and lastStart include a pin.
	release, lastStart int64
	// reject is [model.Infinity] if the job, or one that waits for it, must run.
	reject    int64
	shortest  int64
	milestone bool
	noPause   bool
	options   []option
	needs     []model.Need
	// sharesTool says that another job's set-up can hold one of its tools while it does.
	sharesTool bool
}

// An option is a class of machines that can run a job.
type option struct {
	class  int
	length int64
	// follow is the least set-up after another job, and enter the least time after one of another family.
	follow problem.Setup
	enter  int64
}

type resource struct {
	capacity profile
	// tool is false in a shop without set-ups, where it makes no difference.
	tool bool
	// exclusive says that no two jobs can hold the resource at once.
	exclusive bool
	users     []int
}

func newShop(p *problem.Problem) *shop {
	inst, features := p.Instance, p.Shop.Features
	s := &shop{
		Problem: p, minMax: inst.Objective.MinMax(), setups: features.Has(model.Setups),
		constrained: features.Has(model.SideConstraints), jobs: make([]job, len(p.Jobs)),
	}
	s.timed = s.constrained || !inst.Regular()
	for rank, j := range slices.Backward(p.Shop.Order) {
		given := &inst.Jobs[j]
		s.jobs[j] = job{
			rank: rank, release: max(given.Release, given.PinnedStart.Or(0)), lastStart: given.PinnedStart.Or(model.Infinity),
			reject: p.Jobs[j].Reject, milestone: p.Shop.Milestones[j], noPause: given.NoPause,
		}
		for _, next := range p.Shop.Successors[j] {
			if s.jobs[next.Job].mustRun() {
				s.jobs[j].reject = model.Infinity
			}
		}
	}
	s.listOptions()
	s.listResources()
	s.listPools()
	return s
}

func (j *job) mustRun() bool { return j.reject == model.Infinity }

func (s *shop) listOptions() {
	var least []option // by set-up group
	for c := range s.Shop.Kinds {
		kind := &s.Shop.Kinds[c]
		if matrix := kind.SetupMatrix(); c == 0 || (matrix != nil && &matrix[0] != &s.Shop.Kinds[c-1].SetupMatrix()[0]) {
			least = s.leastSetups(matrix)
		}
		for j, length := range kind.Lengths {
			if length != problem.NotAllowed && !s.jobs[j].milestone {
				o := least[s.Shop.GroupOf[j]]
				o.class, o.length = c, length
				s.jobs[j].options = append(s.jobs[j].options, o)
			}
		}
	}
	for j := range s.jobs {
		for i, o := range s.jobs[j].options {
			if i == 0 || o.length < s.jobs[j].shortest {
				s.jobs[j].shortest = o.length
			}
		}
	}
}

// leastSetups fills in follow and enter for each set-up group. Without a matrix they stay zero.
func (s *shop) leastSetups(matrix []problem.Setup) []option {
	least := make([]option, len(s.Shop.Groups))
	if matrix == nil || !s.setups {
		return least
	}
	members := make([]int, len(s.Shop.Families()))
	for j := range s.jobs {
		if !s.jobs[j].milestone {
			members[s.Shop.Family(j)]++
		}
	}
	for g, j := range s.Shop.Groups {
		follow, enter := problem.Setup{Time: model.Infinity, Cost: model.Infinity}, model.Infinity
		for family, count := range members {
			setup, own := matrix[family*len(least)+g], family == s.Shop.Family(j)
			if count > 1 || (count == 1 && !own) {
				follow = problem.Setup{Time: min(follow.Time, setup.Time), Cost: min(follow.Cost, setup.Cost)}
			}
			if count > 0 && !own {
				enter = min(enter, setup.Time)
			}
		}
		if follow.Time < model.Infinity {
			least[g] = option{follow: follow, enter: follow.Time}
		}
		if enter < model.Infinity {
			least[g].enter = enter
		}
	}
	return least
}

func (s *shop) listResources() {
	s.resources = make([]resource, len(s.Instance.Resources))
	amounts := make([][]int64, len(s.resources))
	for j := range s.jobs {
		for _, need := range s.Instance.Jobs[j].Needs {
			if r := need.Resource; need.Amount > 0 && !s.jobs[j].milestone {
				s.jobs[j].needs = append(s.jobs[j].needs, need)
				s.resources[r].users, amounts[r] = append(s.resources[r].users, j), append(amounts[r], need.Amount)
			}
		}
	}
	for r := range s.resources {
		given, res := &s.Instance.Resources[r], &s.resources[r]
		res.capacity = profile{{math.MinInt64, given.Capacity}}
		for _, change := range given.Changes {
			res.capacity = append(res.capacity, step{change.From, change.Capacity})
		}
		slices.Sort(amounts[r])
		res.tool = given.Tool && s.setups
		res.exclusive = len(amounts[r]) < 2 || amounts[r][0]+amounts[r][1] > res.capacity.peak()
		for _, j := range res.users {
			if res.tool && !res.exclusive {
				s.jobs[j].sharesTool, s.sharedTools = true, true
			}
		}
	}
}

// calendar returns that of a class of machines.
func (s *shop) calendar(class int) *model.Calendar { return s.Shop.Kinds[class].Calendar }

// place returns the first start from t on that a calendar allows a job of positive length, and its end.
func (j *job) place(calendar *model.Calendar, length, t int64) (start, end int64) {
	unbroken := int64(1)
	if j.noPause {
		unbroken = length
	}
	if t < model.Infinity {
		t = calendar.Fit(t, unbroken)
	}
	if t >= model.Infinity {
		return model.Infinity, model.Infinity
	}
	return t, calendar.Finish(t, length)
}

// combine adds a job's term to the cost of others. Infinity stays.
func (s *shop) combine(cost, term int64) int64 {
	if s.minMax {
		return max(cost, term)
	}
	return min(cost+term, model.Infinity)
}

// emptyCost is that of no job.
func (s *shop) emptyCost() int64 {
	if s.minMax {
		return -model.Infinity
	}
	return 0
}

// latestEnds fills in the last end that each job can have in a schedule cheaper than
// limit, from the deadlines, pins and successors that must run.
func (s *shop) latestEnds(latest []int64, limit int64) {
	lastStart := make([]int64, len(s.jobs))
	for _, j := range slices.Backward(s.Shop.Order) {
		job, end := &s.jobs[j], min(s.Horizon, s.Jobs[j].Deadline)
		if s.minMax && limit < model.Infinity {
			end = min(end, limit-1-s.Instance.Cost(j, 0))
		}
		for _, next := range s.Shop.Successors[j] {
			if s.jobs[next.Job].mustRun() {
				end = min(end, lastStart[next.Job]-next.Wait)
			}
		}
		latest[j], lastStart[j] = -1, -1
		if job.milestone {
			latest[j] = max(-1, min(end, job.lastStart))
			lastStart[j] = latest[j]
		}
		for _, o := range job.options {
			calendar := s.calendar(o.class)
			if calendar.Worked(end) < o.length {
				continue
			}
			start := min(calendar.LatestStart(end, o.length), job.lastStart)
			latest[j], lastStart[j] = max(latest[j], calendar.Finish(start, o.length)), max(lastStart[j], start)
		}
	}
}
