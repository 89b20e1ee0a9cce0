package format

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
)

// needsVersion2 reports whether version 1 would state another problem, or other machines.
func needsVersion2(inst *model.Instance) bool {
	var unnamed model.Instance
	for k := range inst.MachineDetails {
		if inst.MachineName(k) != unnamed.MachineName(k) {
			return true
		}
	}
	return inst.Features() != 0
}

// members are those of a JSON object or list, in order.
type members []string

func (m *members) add(wanted bool, key string, value any) {
	if wanted {
		*m = append(*m, fmt.Sprintf("%s: %v", jsonString(key), value))
	}
}

func (m members) object() string { return "{" + strings.Join(m, ", ") + "}" }

func (m members) list() string { return "[" + strings.Join(m, ", ") + "]" }

// writeList writes a member of the instance that has an item on each line.
func writeList(w io.Writer, key string, count int, item func(i int) members) {
	fmt.Fprintf(w, "  %q: [", key)
	for i := range count {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprint(w, "\n    ", item(i).object())
	}
	fmt.Fprint(w, "\n  ]")
}

// writeShop writes the machines, set-ups and resources of version 2.
func writeShop(w io.Writer, inst *model.Instance) {
	if inst.SetupWeight.Set && !inst.Objective.MinMax() {
		fmt.Fprintf(w, "  \"setup_weight\": %d,\n", inst.SetupWeight.Value)
	}
	for _, part := range []struct {
		key   string
		count int
		item  func(*model.Instance, int) members
	}{
		{"machines", inst.MachineCount(), machineMembers},
		{"setups", len(inst.Setups), setupMembers},
		{"resources", len(inst.Resources), resourceMembers},
	} {
		if part.count > 0 {
			writeList(w, part.key, part.count, func(i int) members { return part.item(inst, i) })
			fmt.Fprint(w, ",\n")
		}
	}
}

func machineMembers(inst *model.Instance, k int) (m members) {
	m.add(true, "machine", jsonString(inst.MachineName(k)))
	m.add(inst.Ready(k) > 0, "available", inst.Ready(k))
	if k < len(inst.MachineDetails) {
		details := inst.MachineDetails[k]
		m.add(details.Family != "", "family", jsonString(details.Family))
		m.add(len(details.Breaks) > 0, "breaks", intervalList(details.Breaks))
		m.add(details.Shifts.Period > 0, "shifts", fmt.Sprintf(`{"period": %d, "working": %s}`, details.Shifts.Period, intervalList(details.Shifts.Working)))
	}
	return m
}

func intervalList(intervals []model.Interval) string {
	var pairs members
	for _, interval := range intervals {
		pairs = append(pairs, fmt.Sprintf("[%d, %d]", interval.Start, interval.End))
	}
	return pairs.list()
}

func setupMembers(inst *model.Instance, i int) (m members) {
	setup := inst.Setups[i]
	orNull := func(family string) string {
		if family == "" {
			return "null"
		}
		return jsonString(family)
	}
	m.add(true, "from", orNull(setup.From))
	m.add(true, "to", orNull(setup.To))
	m.add(true, "time", setup.Time)
	m.add(setup.Cost > 0 && !inst.Objective.MinMax(), "cost", setup.Cost)
	if setup.Machine.Set {
		m.add(true, "machine", jsonString(inst.MachineName(int(setup.Machine.Value))))
	}
	return m
}

func resourceMembers(inst *model.Instance, r int) (m members) {
	resource := inst.Resources[r]
	var changes members
	for _, change := range resource.Changes {
		changes = append(changes, fmt.Sprintf(`{"from": %d, "capacity": %d}`, change.From, change.Capacity))
	}
	m.add(true, "resource", jsonString(inst.ResourceName(r)))
	m.add(true, "capacity", resource.Capacity)
	m.add(len(changes) > 0, "changes", changes.list())
	m.add(resource.Tool, "tool", true)
	return m
}

// addLengths writes one time and the machines if that says all, and otherwise a time for each.
func (m *members) addLengths(inst *model.Instance, job *model.Job) {
	var names, times members
	var lengths []int64
	for k, length := range job.ProcessingOn {
		if length.Set {
			names, lengths = append(names, jsonString(inst.MachineName(k))), append(lengths, length.Value)
			times.add(true, inst.MachineName(k), length.Value)
		}
	}
	if len(slices.Compact(lengths)) != 1 {
		m.add(true, "processing", times.object())
		return
	}
	m.add(true, "processing", lengths[0])
	m.add(len(names) < len(job.ProcessingOn), "machines", names.list())
}

// addShopFields writes what version 2 adds to a job.
func (m *members) addShopFields(inst *model.Instance, job *model.Job) {
	var predecessors, needs members
	for _, before := range job.After {
		text := jsonString(inst.JobName(before.Job))
		if before.Wait > 0 {
			text = fmt.Sprintf(`{"job": %s, "wait": %d}`, text, before.Wait)
		}
		predecessors = append(predecessors, text)
	}
	for _, need := range job.Needs {
		needs.add(true, inst.ResourceName(need.Resource), need.Amount)
	}
	m.add(job.Family != "", "family", jsonString(job.Family))
	m.add(job.Setup > 0, "setup", job.Setup)
	m.add(job.NoPause, "pause", false)
	m.add(len(predecessors) > 0, "after", predecessors.list())
	m.add(len(needs) > 0, "needs", needs.object())
	m.add(job.PinnedStart.Set, "pinned_start", job.PinnedStart.Value)
	m.add(job.PinnedMachine.Set, "pinned_machine", jsonString(inst.MachineName(int(job.PinnedMachine.Value))))
	if len(job.Attributes) > 0 {
		encoded, _ := json.Marshal(job.Attributes) // no map of strings fails
		m.add(true, "attributes", string(encoded))
	}
}
