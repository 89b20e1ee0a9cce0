package problem

import (
	"encoding/binary"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A Shop holds the compiled tables of an instance with features.
type Shop struct {
	*model.Shop
	Features model.Features
	// Kinds holds what the machines of each of [Problem.Classes] have in common.
	Kinds []Kind
	// ClassOf gives each machine's class.
	ClassOf []int
	// Successors is the inverse of [model.Job.After]: its Job is the one that waits.
	Successors [][]model.Predecessor
	// Order lists the jobs, each after its predecessors.
	Order []int
	// Milestones tells the jobs of length zero.
	Milestones []bool
	// Groups holds a job of each set-up group, and GroupOf each job's group. The jobs
	// of a group have one family and one set-up of their own, so they take the same set-ups.
	Groups, GroupOf []int
}

// A Kind is what like machines share. They may differ in when they are free and in their first family.
type Kind struct {
	Calendar *model.Calendar
	// Lengths gives each job's working time here, or NotAllowed.
	Lengths []int64

	shop    *Shop
	machine int
	setups  []Setup // by family and then group; nil if there are too many to list
}

// NotAllowed is the length of a job on a machine that may not run it.
const NotAllowed = -1

// A Setup is the working time before a job, and what that adds to the objective.
type Setup struct{ Time, Cost int64 }

// Setup returns the set-up before job j on a machine that is in the given family.
func (k *Kind) Setup(family, j int) Setup {
	if k.setups != nil {
		return k.setups[family*len(k.shop.Groups)+k.shop.GroupOf[j]]
	}
	if !k.shop.Features.Has(model.Setups) { // callers then pass any family
		return Setup{}
	}
	time, cost := k.shop.Setup(k.machine, family, j)
	return Setup{time, cost}
}

// SetupMatrix returns the set-ups by family and then group, for loops that cannot
// afford a call, or nil if there are too many to list.
func (k *Kind) SetupMatrix() []Setup { return k.setups }

// maxListedSetups keeps the matrices of all classes within 128 MB.
const maxListedSetups = 1 << 23

// compileShop also sets the classes.
func (p *Problem) compileShop(features model.Features) {
	inst := p.Instance
	s := &Shop{
		Shop: model.NewShop(inst), Features: features, Order: inst.TopologicalOrder(),
		Successors: make([][]model.Predecessor, len(inst.Jobs)), Milestones: make([]bool, len(inst.Jobs)),
	}
	groups := map[[2]int64]int{}
	for j := range inst.Jobs {
		s.Milestones[j] = inst.Milestone(j)
		for _, before := range inst.Jobs[j].After {
			s.Successors[before.Job] = append(s.Successors[before.Job], model.Predecessor{Job: j, Wait: before.Wait})
		}
		var key [2]int64
		if features.Has(model.Setups) {
			key = [2]int64{int64(s.Family(j)), inst.Jobs[j].Setup}
		}
		if _, known := groups[key]; !known {
			groups[key], s.Groups = len(s.Groups), append(s.Groups, j)
		}
		s.GroupOf = append(s.GroupOf, groups[key])
	}
	p.Shop, p.Classes = s, nil
	classes := map[string]int{}
	for k, signature := range signatures(inst, features) {
		if _, known := classes[signature]; !known {
			classes[signature] = len(p.Classes)
			p.Classes, s.Kinds = append(p.Classes, nil), append(s.Kinds, s.newKind(inst, k))
		}
		class := classes[signature]
		p.Classes[class], s.ClassOf = append(p.Classes[class], k), append(s.ClassOf, class)
	}
	s.listSetups(inst)
}

func (s *Shop) newKind(inst *model.Instance, k int) Kind {
	kind := Kind{Calendar: s.Calendar(k), Lengths: make([]int64, len(inst.Jobs)), shop: s, machine: k}
	for j := range kind.Lengths {
		if length, allowed := inst.Length(j, k); allowed {
			kind.Lengths[j] = length
		} else {
			kind.Lengths[j] = NotAllowed
		}
	}
	return kind
}

// listSetups gives the classes their matrices. Without set-ups for single machines they share one.
func (s *Shop) listSetups(inst *model.Instance) {
	shared := !slices.ContainsFunc(inst.Setups, func(setup model.Setup) bool { return setup.Machine.Set })
	size, matrices := len(s.Families())*len(s.Groups), len(s.Kinds)
	if shared {
		matrices = 1
	}
	if size > maxListedSetups/matrices {
		return
	}
	for c := range s.Kinds {
		kind := &s.Kinds[c]
		if c > 0 && shared {
			kind.setups = s.Kinds[0].setups
			continue
		}
		kind.setups = make([]Setup, size)
		for i := 0; i < size && s.Features.Has(model.Setups); i++ {
			setup := &kind.setups[i]
			setup.Time, setup.Cost = s.Setup(kind.machine, i/len(s.Groups), s.Groups[i%len(s.Groups)])
		}
	}
}

// signatures encodes each machine's lengths, calendar and own set-ups. Machines
// with equal signatures are alike. A side constraint may tell any two apart.
func signatures(inst *model.Instance, features model.Features) []string {
	codes := make([][]byte, inst.MachineCount())
	put := func(k int, numbers ...int64) {
		for _, number := range numbers {
			codes[k] = binary.AppendVarint(codes[k], number)
		}
	}
	for k := range codes {
		if features.Has(model.SideConstraints) {
			put(k, int64(k))
		}
		for j := 0; j < len(inst.Jobs) && features.Has(model.UnlikeMachines); j++ {
			length, _ := inst.Length(j, k)
			put(k, length)
		}
		if features.Has(model.Calendars) {
			machine := &inst.MachineDetails[k]
			put(k, machine.Shifts.Period, int64(len(machine.Shifts.Working)), int64(len(machine.Breaks)))
			for _, interval := range slices.Concat(machine.Shifts.Working, machine.Breaks) {
				put(k, interval.Start, interval.End)
			}
		}
	}
	for i := range inst.Setups {
		if setup := &inst.Setups[i]; setup.Machine.Set && features.Has(model.Setups) {
			k := int(setup.Machine.Value)
			put(k, setup.Time, setup.Cost, int64(len(setup.From)), int64(len(setup.To)))
			codes[k] = append(append(codes[k], setup.From...), setup.To...)
		}
	}
	all := make([]string, len(codes))
	for k := range codes {
		all[k] = string(codes[k])
	}
	return all
}
