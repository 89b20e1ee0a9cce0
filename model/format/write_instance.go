package format

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
)

// The versions of the JSON formats that this package writes; it reads all up to them.
const (
	instanceVersion = 2
	scheduleVersion = 1
)

const instanceFormat = "takt-instance"

// WriteInstanceJSON writes all of an instance, a job a line, so that [Read]
// needs no options. It leaves out the fields that the objective ignores.
//
// It writes version 1 if the instance has no [model.Features] and no names for
// its machines, and then leaves out families and attributes, which have no effect.
func WriteInstanceJSON(w io.Writer, inst *model.Instance) error {
	fields, err := writtenFields(inst)
	if err != nil {
		return err
	}
	out, version := bufio.NewWriter(w), 1
	if needsVersion2(inst) {
		version = 2
	}
	fmt.Fprintf(out, "{\n  \"format\": %q,\n  \"version\": %d,\n", instanceFormat, version)
	if inst.Name != "" {
		fmt.Fprintf(out, "  \"name\": %s,\n", jsonString(inst.Name))
	}
	fmt.Fprintf(out, "  \"objective\": %q,\n", inst.Objective)
	if version == 2 {
		writeShop(out, inst)
	} else {
		fmt.Fprintf(out, "  \"machines\": %d,\n", inst.MachineCount())
		if len(inst.Available) > 0 {
			fmt.Fprintf(out, "  \"available\": %s,\n", strings.ReplaceAll(fmt.Sprint(inst.Available), " ", ", "))
		}
	}
	if inst.NoIdle {
		fmt.Fprint(out, "  \"no_idle\": true,\n")
	}
	writeList(out, "jobs", len(inst.Jobs), func(j int) (m members) {
		job := &inst.Jobs[j]
		m.add(true, jobName.String(), jsonString(inst.JobName(j)))
		for _, f := range fields {
			if text := f.textOf(job); f == processing && len(job.ProcessingOn) > 0 && version == 2 {
				m.addLengths(inst, job)
			} else {
				m.add(text != "", f.String(), text)
			}
		}
		if version == 2 {
			m.addShopFields(inst, job)
		}
		return m
	})
	fmt.Fprint(out, "\n}\n")
	return out.Flush()
}

// WriteInstanceCSV writes the jobs of an instance as a table. The objective,
// the machines and their rules are no part of it: they are [Options] to [Read].
// It refuses a shop, which needs [WriteInstanceJSON].
func WriteInstanceCSV(w io.Writer, inst *model.Instance) error {
	fields, err := writtenFields(inst)
	if err != nil {
		return err
	}
	if features := inst.Features() &^ (model.SetupObjective | model.MinMaxObjectives); features != 0 {
		return fmt.Errorf("one table cannot hold %s: write JSON", features)
	}
	records := [][]string{{jobName.String()}}
	for _, f := range fields {
		records[0] = append(records[0], f.String())
	}
	for j := range inst.Jobs {
		record := []string{guardFormula(inst.JobName(j))}
		for _, f := range fields {
			record = append(record, f.textOf(&inst.Jobs[j]))
		}
		records = append(records, record)
	}
	return writeCSV(w, records)
}

// writtenFields returns the numeric fields that matter to the instance.
func writtenFields(inst *model.Instance) ([]field, error) {
	if inst.Objective == model.Custom {
		return nil, errors.New("a file cannot hold custom cost functions")
	}
	if len(inst.Constraints) > 0 {
		return nil, errors.New("a file cannot hold side constraints")
	}
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	unused := map[field]bool{
		release:    !slices.ContainsFunc(inst.Jobs, func(job model.Job) bool { return job.Release > 0 }),
		deadline:   !inst.HasDeadlines(),
		rejectCost: !inst.HasRejection(),
	}
	var fields []field
	for _, f := range numberFields {
		if f.usedBy(inst.Objective) && !unused[f] {
			fields = append(fields, f)
		}
	}
	return fields, nil
}

// textOf writes the field of a job, and nothing if the job has none.
func (f field) textOf(job *model.Job) string {
	value, set := f.in(job)
	if set != nil && !*set {
		return ""
	}
	return strconv.FormatInt(*value, 10)
}

func jsonString(text string) string {
	encoded, _ := json.Marshal(text) // no string fails
	return string(encoded)
}
