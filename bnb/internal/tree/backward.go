package tree

import "github.com/takt-solver/takt/model"

// backward fills one machine from its end, which is known because the machine
// never idles (Abdul-Razaq 1987, section 6.7).
type backward struct {
	sequence
	// end is when the jobs left are done.
	end, spent int64
	// followers counts, for each job, its successors in the graph that are left.
	followers []int
	// forced is the job that Elmaghraby's lemma puts next, or -1.
	forced int
}

func newBackward(p *shared) *backward {
	b := &backward{sequence: newSequence(p), end: p.ready[0] + p.problem.Work, followers: make([]int, len(p.jobs))}
	for j := range p.jobs {
		b.countAsFollower(j, 1)
	}
	return b
}

func (b *backward) countAsFollower(j, change int) {
	if b.graph != nil {
		for i := range b.graph.Predecessors(j) {
			b.followers[i] += change
		}
	}
}

func (b *backward) push(m move) {
	b.place(m.job, 0, b.end)
	b.spent += b.cost(m.job, b.end)
	b.end -= b.jobs[m.job].Length
	b.countAsFollower(m.job, -1)
}

func (b *backward) pop() {
	task := b.unplace()
	b.spent -= b.cost(task.Job, task.End)
	b.end = task.End
	b.countAsFollower(task.Job, 1)
}

func (b *backward) branch(moves []move) ([]move, Rule) {
	if b.bestFirst && b.dominated(better) {
		return moves, Memory
	}
	b.forced = -1
	for _, j := range b.left {
		job := &b.jobs[j]
		if b.end > job.Deadline || b.end-job.Length < job.Release {
			continue
		}
		moves = append(moves, move{job: j})
		// A job with followers may not be chosen: the graph would then forbid the only branch.
		if b.uses[Elmaghraby] && b.followers[j] == 0 && b.cost(j, b.end) == b.cost(j, job.EndFrom(b.ready[0])) {
			b.forced = j
		}
	}
	return moves, noRule
}

func (b *backward) enter(m move) Rule {
	switch {
	case b.followers[m.job] > 0:
		return Emmons
	case b.forced >= 0 && m.job != b.forced:
		return Elmaghraby
	}
	if by := b.swapPays(m.job); by != noRule {
		return by
	}
	b.push(m)
	if b.dominated(asGood) {
		b.pop()
		return Memory
	}
	return noRule
}

// swapPays returns a rule by which job i should rather follow the newest task.
func (b *backward) swapPays(i int) Rule {
	if len(b.tasks) == 0 {
		return noRule
	}
	next := &b.tasks[len(b.tasks)-1]
	start, j := b.end-b.jobs[i].Length, next.Job
	if start < b.jobs[j].Release || next.End > b.jobs[i].Deadline {
		return noRule
	}
	return b.judgeSwap(i, j, b.cost(i, b.end)+b.cost(j, next.End)-b.cost(j, start+b.jobs[j].Length)-b.cost(i, next.End))
}

func (b *backward) dominated(how comparison) bool {
	return b.table != nil && b.table.dominates(&label{set: b.placed, cost: b.spent}, how, nil)
}

func (b *backward) record() {
	if b.table != nil {
		b.table.store(&label{set: b.placed, cost: b.spent})
	}
}

func (b *backward) quickBound() int64 {
	if len(b.left) == 0 && b.spent < b.run.Cutoff() {
		b.run.Offer(&model.Schedule{Tasks: b.tasks})
	}
	least, _ := b.aloneBound(b.left, b.ready[0], b.end)
	return plus(b.spent, least)
}

func (b *backward) view(node *Node) { b.describe(node, b.spent) }
