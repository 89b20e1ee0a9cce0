package format_test

import (
	"regexp"
	"testing"

	"github.com/takt-solver/takt/model/format/internal/pattern"
)

func TestEveryPatternCompiles(t *testing.T) {
	if len(pattern.All) == 0 {
		t.Fatal("found no pattern")
	}
	for _, p := range pattern.All {
		if _, err := regexp.Compile(p.String()); err != nil {
			t.Error(err)
		}
	}
}
