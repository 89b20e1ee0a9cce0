package tree

// swapPays returns a rule by which job i should rather change places with the
// last job of some machine.
func (f *forward) swapPays(i int) Rule {
	uses := &f.uses
	if !uses[LOWS] && !uses[Interchange] && !uses[IndexTies] {
		return noRule
	}
	end := f.jobs[i].EndFrom(f.free[0])
	cost := f.cost(i, end)
	if at := f.newest[f.machines[0]]; at >= 0 {
		saving, sooner, possible := f.swapAlong(i, end, cost, at)
		if by := f.judgeSwap(f.tasks[at].Job, i, saving); possible && by != noRule {
			return by
		}
		if possible && uses[LOWS] && (saving > 0 || (saving == 0 && sooner)) {
			return LOWS
		}
	}
	if uses[LOWS] {
		for _, machine := range f.machines[1:] {
			if at := f.newest[machine]; at >= 0 && f.betterAcross(i, end, cost, at) {
				return LOWS
			}
		}
	}
	return noRule
}

// judgeSwap returns the rule of Abdul-Razaq 1987, if any, against neighbours in this
// order, given what swapping them saves.
func (p *shared) judgeSwap(first, second int, saving int64) Rule {
	switch {
	case p.uses[Interchange] && saving > 0:
		return Interchange
	case p.uses[IndexTies] && saving == 0 && first > second:
		return IndexTies
	}
	return noRule
}

// swapAlong puts job i before the task at the given position, the last of the
// same machine. That is possible if the pair ends no later; theorem 4.1 of
// Jouglet 2011 compares the first ends instead, which loses optima.
func (f *forward) swapAlong(i int, end, cost int64, at int) (saving int64, sooner, possible bool) {
	j, s := f.tasks[at].Job, &f.slots[at]
	first := f.jobs[i].EndFrom(s.from)
	second := f.jobs[j].EndFrom(first)
	if second > min(end, f.jobs[j].Deadline) || (f.inst.NoIdle && f.jobs[i].Release > s.from) {
		return 0, false, false
	}
	return cost + s.cost - f.cost(i, first) - f.cost(j, second), second < end, true
}

// betterAcross reports whether job i and the task at the given position, the
// last of another machine, do better on each other's machines: case 1 of
// definition 4.2 in Jouglet 2011.
func (f *forward) betterAcross(i int, end, cost int64, at int) bool {
	task, s, t := &f.tasks[at], &f.slots[at], f.free[0]
	endI, endJ := f.jobs[i].EndFrom(s.from), f.jobs[task.Job].EndFrom(t)
	low, high := min(end, task.End), max(end, task.End)
	if min(endI, endJ) > low || max(endI, endJ) > high || endJ > f.jobs[task.Job].Deadline {
		return false
	}
	saving := cost + s.cost - f.cost(i, endI) - f.cost(task.Job, endJ)
	// A tie must bring forward an end after t. The dominance table may have swapped all
	// that ends by t for a duplicate, so a gain there could be going in circles.
	return saving > 0 || (saving == 0 && (max(endI, endJ) < high || (min(endI, endJ) < low && low > t)))
}

// machineBit is zero beyond the 64th machine.
func machineBit(machine int) uint64 { return 1 << uint(machine) }

// barAfter bars from a machine the jobs that would, wherever they came on it,
// do strictly better in the place of job k, just put there at time t.
//
// Swapping such a job j with k delays nothing between them, and what follows by
// at most p_k − p_j. With w_j ≥ w_k the saving is least if j would have ended at
// its due date, or as early as it can if that is later.
func (f *forward) barAfter(k, machine int, t int64) {
	bit, placed := machineBit(machine), &f.jobs[k]
	if bit == 0 {
		return
	}
	end := placed.EndFrom(t)
	cost := f.cost(k, end)
	for _, j := range f.left {
		job := &f.jobs[j]
		if job.Late < placed.Late || job.EndFrom(t) > end || f.barred[j]&bit != 0 {
			continue
		}
		worst, slip := max(job.EndFrom(end), job.Due), placed.Length-job.Length
		before := cost + f.cost(j, worst)
		after := f.cost(j, job.EndFrom(t)) + f.cost(k, worst+slip) + (f.weightLeft-job.Late)*max(0, slip)
		if after < before {
			f.barred[j] |= bit
			f.bars = append(f.bars, j)
		}
	}
}

// strandsJob reports whether the newest task took the last possible machine of
// a job that must run.
func (f *forward) strandsJob() bool {
	if len(f.machines) > 64 {
		return false
	}
	all := machineBit(len(f.machines)) - 1
	for _, j := range f.bars[f.slots[len(f.slots)-1].bars:] {
		if f.barred[j] == all && f.jobs[j].MustRun() {
			return true
		}
	}
	return false
}
