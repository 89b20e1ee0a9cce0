package cli_test

import (
	"encoding/json"
	"path/filepath"
	"testing"
)

func TestSampleShopsAreProven(t *testing.T) {
	for name, shop := range map[string]struct {
		flags []string
		cost  float64
	}{
		"paint-line": {nil, 14400},
		"press-shop": {nil, 104},
		"theatre":    {[]string{"--resource", "Surgeon", "--no-pause"}, 210},
		"gpu-queue":  {[]string{"--resource", "gpus=8", "-m", "4"}, 26},
	} {
		folder, err := filepath.Abs(filepath.Join("..", "..", "testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		args := append([]string{"solve", filepath.Join(folder, "jobs.csv"), "--json", "--threads", "1"}, shop.flags...)
		paths, _ := filepath.Glob(filepath.Join(folder, "*.csv")) // without them the cost is wrong
		for _, path := range paths {
			if filepath.Base(path) != "jobs.csv" {
				args = append(args, "--with", path)
			}
		}
		var result struct {
			Status    string
			Objective float64
			Warnings  []string
		}
		if err := json.Unmarshal(takt(t, args...), &result); err != nil || result.Status != "optimal" || result.Objective != shop.cost || result.Warnings != nil {
			t.Errorf("%s: got %+v and the error %v, want the optimum %v", name, result, err, shop.cost)
		}
	}
}
