package container

import (
	"cmp"
	"slices"
)

// short is the length up to which comparing all pairs beats a real sort: on a
// search's ever-changing data, mispredicted branches cost more than comparisons.
const short = 24

// Resize returns a slice of length n with unspecified contents, in the storage
// of s if that is large enough.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Sort sorts values in ascending order.
func Sort(values []int64) {
	if len(values) > short {
		slices.Sort(values)
		return
	}
	for i := 1; i < len(values); i++ {
		carried := values[i]
		for k, v := range values[:i] {
			values[k], carried = min(v, carried), max(v, carried)
		}
		values[i] = carried
	}
}

// Order returns the positions of keys by ascending key, and by position among
// equal keys. It reuses the storage of order. Keys must lie within ±2⁵⁷.
func Order(order []int, keys []int64) []int {
	order = Resize(order, len(keys))
	if len(keys) > short {
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
		return order
	}
	const positionBits = 5
	var packed [short]int64
	for i, key := range keys {
		packed[i] = key<<positionBits | int64(i)
	}
	Sort(packed[:len(keys)])
	for i := range order {
		order[i] = int(packed[i] & (1<<positionBits - 1))
	}
	return order
}

// OrderBy returns the numbers below n by ascending key, and by number among equal keys.
func OrderBy[K cmp.Ordered](n int, key func(int) K) []int {
	order := Identity(n)
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(key(a), key(b)), a-b) })
	return order
}

// Identity returns the numbers below n, in order.
func Identity(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// Select returns the value that sorting would put at position k. It reorders
// values and takes linear time on average.
func Select(values []int64, k int) int64 {
	if k == 0 {
		return slices.Min(values)
	}
	for len(values) > 6 {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		below := partition(values, pivot)
		if k < below {
			values = values[:below]
			continue
		}
		upTo := below + partition(values[below:], pivot+1)
		if k < upTo {
			return pivot
		}
		values, k = values[upTo:], k-upTo
	}
	Sort(values)
	return values[k]
}

// partition moves the values below limit to the front and counts them.
func partition(values []int64, limit int64) (count int) {
	for i, v := range values {
		values[i], values[count] = values[count], v
		count += Count(v < limit)
	}
	return count
}

// Count returns 1 for true and 0 for false. It compiles to no branch.
func Count(b bool) int {
	if b {
		return 1
	}
	return 0
}
