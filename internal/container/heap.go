// Package container holds the data structures that bounds and searches share: a
// binary heap, bit sets, sorting and selection. They allocate only to grow, as
// many are used at every node of a search.
package container

import "cmp"

// An Entry is an element of a [Heap]. Entries are ordered by Key, then by Tie.
type Entry[K cmp.Ordered, V any] struct {
	Value V
	Key   K
	Tie   int
}

func (e *Entry[K, V]) before(other *Entry[K, V]) bool {
	return e.Key < other.Key || (e.Key == other.Key && e.Tie < other.Tie)
}

// A Heap is a binary heap with its least entry at position 0, whose key may be
// lowered in place. The zero Heap is empty. Unlike container/heap it boxes
// nothing and compares without a call. No key may be NaN.
type Heap[K cmp.Ordered, V any] []Entry[K, V]

// Push adds an entry in O(log n) time.
func (h *Heap[K, V]) Push(key K, tie int, value V) {
	entry := Entry[K, V]{Value: value, Key: key, Tie: tie}
	*h = append(*h, entry)
	entries, i := *h, len(*h)-1
	for ; i > 0 && entry.before(&entries[(i-1)/2]); i = (i - 1) / 2 {
		entries[i] = entries[(i-1)/2]
	}
	entries[i] = entry
}

// Pop removes and returns the least entry in O(log n) time.
func (h *Heap[K, V]) Pop() Entry[K, V] {
	entries, last := *h, len(*h)-1
	least, moved := entries[0], entries[last]
	entries[last] = Entry[K, V]{} // the collector may have what it pointed to
	*h = entries[:last]
	if last > 0 {
		h.siftDown(moved)
	}
	return least
}

// ReplaceKey gives the least entry a new key in O(log n) time.
func (h Heap[K, V]) ReplaceKey(key K) {
	entry := h[0]
	entry.Key = key
	h.siftDown(entry)
}

// siftDown puts an entry in place of the least.
func (h Heap[K, V]) siftDown(entry Entry[K, V]) {
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&entry) {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = entry
}
