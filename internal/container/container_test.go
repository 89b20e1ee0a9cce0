package container

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAllAgreeWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 1000 {
		values := make([]int64, 1+round%60)
		var heap Heap[int64, int]
		for _, i := range random.Perm(len(values)) {
			values[i] = (random.Int64N(int64(2+round%50)) - 9) * 1e14
			heap.Push(values[i], i, i)
		}
		for range round % 3 {
			values[heap[0].Value] = (random.Int64N(50) - 9) * 1e14
			heap.ReplaceKey(values[heap[0].Value])
		}
		positions := Identity(len(values))
		slices.SortStableFunc(positions, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
		if got := Order(nil, values); !slices.Equal(got, positions) {
			t.Fatalf("Order(%v) = %v", values, got)
		}
		if got := OrderBy(len(values), func(i int) int64 { return values[i] }); !slices.Equal(got, positions) {
			t.Fatalf("OrderBy(%v) = %v", values, got)
		}
		sorted := slices.Clone(values)
		Sort(sorted)
		for k, i := range positions {
			selected, popped := Select(slices.Clone(values), k), heap.Pop()
			if sorted[k] != values[i] || selected != values[i] || popped.Key != values[i] || popped.Value != i {
				t.Fatalf("position %d of %v: Sort gives %d, Select %d, Heap %v", k, values, sorted[k], selected, popped)
			}
		}
	}
}

func TestBitSetsAcrossWords(t *testing.T) {
	some, others := NewBitSet(130), NewBitSet(130)
	for _, i := range []int{129, 0, 63, 64} {
		some.Add(i)
	}
	some.Remove(63)
	others.Flip(65)
	if got := slices.Collect(some.All()); !slices.Equal(got, []int{0, 64, 129}) || !some.Has(64) || some.Has(63) {
		t.Errorf("the set holds %v", got)
	}
	if some.Meets(others) || some.Contains(others) {
		t.Error("disjoint sets meet")
	}
	some.Unite(others)
	if !some.Meets(others) || !some.Contains(others) || others.Contains(some) {
		t.Errorf("the union is %v", slices.Collect(some.All()))
	}
}
