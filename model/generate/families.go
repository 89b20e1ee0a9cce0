package generate

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// Families lists the papers' families, and then takt's own for shops. In the comments P is the total work, and every
// draw is a uniform integer.
func Families() []Family {
	return append(paperFamilies(), shopFamilies()...)
}

func paperFamilies() []Family {
	return []Family{HaririPotts, ChuAkturk, KedadSidhoum, LateJobs, NoIdle, WeightedTardiness, FlowShop, FlowShopCorrelated}
}

// HaririPotts has p in [1, 100], w in [1, 10] and r in [0, 50.5·n·R/m].
var HaririPotts = Family{
	Name:       "hariri-potts",
	Doc:        "completion time with release dates on parallel machines",
	Source:     "Baptiste 2008, 6; Yalaoui 2006, 5",
	Objectives: []model.Objective{model.Completion, model.WeightedCompletion},
	Parameters: []Parameter{
		{Name: "R", Doc: "range of the releases, as a share of a machine's expected work", Values: []float64{0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2, 3}},
	},
	Replicates: 5,
	draw: func(d *drawer, inst *model.Instance) {
		d.lengths(inst.Jobs, 1, 100, 10)
		for j := range inst.Jobs {
			inst.Jobs[j].Release = d.within(0, 101*int64(len(inst.Jobs))*d.values["R"], 2*unit*int64(inst.Machines))
		}
	},
}

// ChuAkturk joins m one-machine sets of ⌊n/m⌋ jobs and one of the rest. With P
// the work of its own set, a job has p in [1, 100], w in [1, 10], r in [0, αP]
// and slack d − r − p in [0, βP]. The papers print the slack as d − r + p.
var ChuAkturk = Family{
	Name:       "chu-akturk",
	Doc:        "tardiness with release dates on parallel machines, after Chu and Akturk-Ozdemir",
	Source:     "Baptiste 2008, 6; Jouglet 2011, 6",
	Objectives: []model.Objective{model.WeightedTardiness, model.Tardiness},
	Parameters: []Parameter{
		{Name: "alpha", Doc: "range of the releases, as a share of a machine's work", Values: []float64{0, 0.5, 1, 1.5}},
		{Name: "beta", Doc: "range of the slacks, likewise", Values: []float64{0.05, 0.25, 0.5}},
	},
	Replicates: 10,
	draw: func(d *drawer, inst *model.Instance) {
		size := len(inst.Jobs) / inst.Machines
		full := size * inst.Machines
		sets := slices.Collect(slices.Chunk(inst.Jobs[:full], max(1, size)))
		for _, set := range append(sets, inst.Jobs[full:]) {
			work := d.lengths(set, 1, 100, 10)
			for j := range set {
				job := &set[j]
				job.Release = d.within(0, d.values["alpha"]*work, unit)
				job.Due = job.Release + job.Processing + d.within(0, d.values["beta"]*work, unit)
			}
		}
	},
}

// KedadSidhoum has p in [pmax/10, pmax], both weights in [1, 5] and d in
// [θ, θ + ρP], where θ = max(p, (τ − ρ/2)P). As in the paper, P is not divided
// by the number of machines.
var KedadSidhoum = Family{
	Name:       "kedad-sidhoum",
	Doc:        "earliness and tardiness on parallel machines",
	Source:     "Kedad-Sidhoum 2008, 5.2",
	Objectives: []model.Objective{model.EarlinessTardiness},
	Parameters: []Parameter{
		{Name: "tau", Doc: "centre of the due dates, as a share of the work", Values: []float64{0.5, 1}},
		{Name: "rho", Doc: "range of the due dates, likewise", Values: []float64{0.2, 0.6}},
		{Name: "pmax", Doc: "longest processing time", Values: []float64{100}, Whole: true},
	},
	Replicates: 1,
	draw: func(d *drawer, inst *model.Instance) {
		work := d.lengths(inst.Jobs, max(1, d.whole("pmax")/10), d.whole("pmax"), 5)
		for j := range inst.Jobs {
			job := &inst.Jobs[j]
			job.EarlinessWeight = d.between(1, 5)
			first := max(2*unit*job.Processing, (2*d.values["tau"]-d.values["rho"])*work)
			job.Due = d.within(first, first+2*d.values["rho"]*work, 2*unit)
		}
	},
}

// LateJobs has p in [1, 100], w in [1, 10], r in [0, RP] and d in [DP, EP],
// where E = D + width. On several machines, which the thesis lacks, P is the
// work of one.
var LateJobs = Family{
	Name:       "late-jobs",
	Doc:        "number of late jobs with release dates",
	Source:     "Abdul-Razaq 1987, 4.6.1",
	Objectives: []model.Objective{model.LateJobs, model.WeightedLateJobs},
	Parameters: []Parameter{
		{Name: "R", Doc: "range of the releases, as a share of the work", Values: []float64{0.2, 0.5, 0.8, 1.1}},
		{Name: "D", Doc: "earliest due date, likewise", Values: []float64{0.3, 0.6, 0.9}},
		{Name: "width", Doc: "range of the due dates, E - D in the thesis", Values: []float64{0.3, 0.6, 0.9}},
	},
	Replicates: 5,
	draw: func(d *drawer, inst *model.Instance) {
		work, scale := d.lengths(inst.Jobs, 1, 100, 10), unit*int64(inst.Machines)
		for j := range inst.Jobs {
			inst.Jobs[j].Release = d.within(0, d.values["R"]*work, scale)
			inst.Jobs[j].Due = d.within(d.values["D"]*work, (d.values["D"]+d.values["width"])*work, scale)
		}
	},
}

// NoIdle has p and both weights in [1, 10], and d in P·[1 − LF ∓ RDD/2], on one
// machine that may not idle.
var NoIdle = Family{
	Name:       "no-idle",
	Doc:        "earliness and tardiness on one machine that may not idle",
	Source:     "Abdul-Razaq 1987, 5.5",
	Objectives: []model.Objective{model.EarlinessTardiness},
	Parameters: []Parameter{
		dueRange,
		{Name: "LF", Doc: "average lateness factor", Values: []float64{0.2, 0.4}},
	},
	Replicates: 1,
	machines:   1,
	draw: func(d *drawer, inst *model.Instance) {
		inst.NoIdle = true
		d.lengths(inst.Jobs, 1, 10, 10)
		d.dueDatesAround(inst, d.values["LF"])
		for j := range inst.Jobs {
			inst.Jobs[j].EarlinessWeight = d.between(1, 10)
		}
	},
}

// WeightedTardiness has p in [1, pmax], w in [1, 10] and d in P·[1 − TF ∓ RDD/2],
// which may be negative. The thesis has pmax = 10; 100 gives the scheme of Potts
// and Van Wassenhove. On several machines P is the work of one.
var WeightedTardiness = Family{
	Name:       "weighted-tardiness",
	Doc:        "tardiness without release dates",
	Source:     "Abdul-Razaq 1987, 6.8",
	Objectives: []model.Objective{model.WeightedTardiness, model.Tardiness},
	Parameters: []Parameter{
		dueRange,
		{Name: "TF", Doc: "average tardiness factor", Values: []float64{0.2, 0.4, 0.6, 0.8, 1}},
		{Name: "pmax", Doc: "longest processing time", Values: []float64{10}, Whole: true},
	},
	Replicates: 3,
	draw: func(d *drawer, inst *model.Instance) {
		d.lengths(inst.Jobs, 1, d.whole("pmax"), 10)
		d.dueDatesAround(inst, d.values["TF"])
	},
}

var dueRange = Parameter{Name: "RDD", Doc: "range of the due dates, as a share of the work", Values: []float64{0.2, 0.4, 0.6, 0.8, 1}}

func (d *drawer) dueDatesAround(inst *model.Instance, factor int64) {
	work, centre := inst.Work(), 2*(unit-factor)
	for j := range inst.Jobs {
		inst.Jobs[j].Due = d.within((centre-d.values["RDD"])*work, (centre+d.values["RDD"])*work, 2*unit*int64(inst.Machines))
	}
}

// FlowShop has both processing times in [1, 100] and transport in [1, R].
var FlowShop = flowShop("flow-shop", "two-machine flow shop with transport times",
	func(*drawer) (int64, int64) { return 1, 100 })

// FlowShopCorrelated draws e in [1, 5] for each job, and both its processing
// times in [1 + 20e, 20 + 20e].
var FlowShopCorrelated = flowShop("flow-shop-correlated", "the same flow shop, with each job's two times close together",
	func(d *drawer) (int64, int64) {
		band := 20 * d.between(1, 5)
		return band + 1, band + 20
	})

func flowShop(name, doc string, lengths func(*drawer) (shortest, longest int64)) Family {
	return Family{
		Name:       name,
		Doc:        doc,
		Source:     "Abdul-Razaq 1987, 7.7",
		Objectives: []model.Objective{model.Makespan},
		Parameters: []Parameter{
			{Name: "R", Doc: "longest transport time", Values: []float64{100, 250, 500, 1000, 1500, 2000, 2500, 3000}, Whole: true},
		},
		Replicates: 5,
		machines:   2,
		draw: func(d *drawer, inst *model.Instance) {
			for j := range inst.Jobs {
				shortest, longest := lengths(d)
				inst.Jobs[j].Processing = d.between(shortest, longest)
				inst.Jobs[j].ProcessingB = d.between(shortest, longest)
				inst.Jobs[j].Transport = d.between(1, d.whole("R"))
			}
		},
	}
}
