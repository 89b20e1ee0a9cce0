package experiment

import (
	"maps"
	"regexp"
	"strings"

	"github.com/takt-solver/takt/model/generate"
)

// DrawnLabels recovers the labels that [Draw] gives an instance from its name, or
// from the name of its file. It returns nil if none of the families drew it.
func DrawnLabels(name string, families []generate.Family) map[string]string {
	for _, family := range families {
		_, rest, found := strings.Cut("/"+name, "/"+family.Name+"-")
		if !found {
			continue
		}
		pattern := `^[A-Za-z]+-n\d+-m\d+`
		for _, parameter := range family.Parameters {
			pattern += "-" + regexp.QuoteMeta(parameter.Name) + `([\d.]+)`
		}
		match := regexp.MustCompile(pattern + `-s\d+-\d+(?:\.\w+)?$`).FindStringSubmatch(rest)
		if match == nil {
			continue
		}
		labels := map[string]string{"set": family.Name}
		for i, parameter := range family.Parameters {
			labels[parameter.Name] = match[i+1]
		}
		return labels
	}
	return nil
}

// AddDrawnLabels gives each result on a generated file the labels that it lacks.
func AddDrawnLabels(records []Record, families []generate.Family) {
	byName := map[string]map[string]string{}
	for i := range records {
		r := &records[i]
		if _, seen := byName[r.Instance]; !seen {
			byName[r.Instance] = DrawnLabels(r.Instance, families)
		}
		if drawn := byName[r.Instance]; drawn != nil {
			labels := maps.Clone(drawn)
			maps.Copy(labels, r.Labels)
			r.Labels = labels
		}
	}
}
