package mincost

import (
	"context"
	"math"
)

const (
	// tolerance is the reduced cost, as a share of the largest price, that is
	// taken for rounding noise.
	tolerance = 1e-12
	// workPerPoll arcs and nodes are visited between looks at the context.
	workPerPoll = 1 << 18
)

// Solve improves the flow until it costs least and returns true, or until ctx
// ends and returns false.
func (n *Network) Solve(ctx context.Context) bool {
	n.scale = 0
	for top := n.tree[sink].child; top != none; top = n.tree[top].next {
		n.reprice(top)
	}
	// Each step takes the best arc of the next block that has any.
	block := max(16, int(2*math.Sqrt(float64(len(n.links)))))
	work := 0
	for unchanged := 0; unchanged < len(n.links); {
		if n.cursor == len(n.links) {
			n.cursor = 0
		}
		first := n.cursor
		n.cursor = min(first+block, len(n.links))
		unchanged, work = unchanged+n.cursor-first, work+block
		if i := cheapest(n.links[first:n.cursor], n.price, -tolerance*n.scale); i >= 0 {
			unchanged, work = 0, work+n.pivot(Arc(first+i))
		}
		if work >= workPerPoll {
			work = 0
			if ctx.Err() != nil {
				return false
			}
		}
	}
	return true
}

// cheapest returns the link of least reduced cost below the limit, or -1.
func cheapest(links []link, price []float64, limit float64) int {
	best := -1
	for i, l := range links {
		if reduced := l.cost + price[l.to] - price[l.from]; reduced < limit {
			best, limit = i, reduced
		}
	}
	return best
}

// pivot sends as much as fits round the cycle that the arc closes in the tree,
// and returns the number of nodes that it visited.
func (n *Network) pivot(entering Arc) (work int) {
	n.pivots++
	tail, head := n.links[entering].from, n.links[entering].to

	// Flow runs from the apex down to tail, over the arc, and up from head. Of
	// the arcs that block it the last in that order leaves, so that every node
	// can still send flow up to the sink.
	roomDown, roomUp := int64(math.MaxInt64), int64(math.MaxInt64)
	var blockDown, blockUp Node
	apex := tail
	for other := head; apex != other; work++ {
		if down, up := &n.tree[apex], &n.tree[other]; down.depth >= up.depth {
			if room := n.flow[down.up]; room < roomDown {
				roomDown, blockDown = room, apex
			}
			apex = down.parent
		} else {
			if room := n.capacity[up.up] - n.flow[up.up]; room <= roomUp {
				roomUp, blockUp = room, other
			}
			other = up.parent
		}
	}
	amount := min(roomDown, n.capacity[entering], roomUp)
	if amount > 0 {
		n.flow[entering] = amount
		n.send(tail, apex, -amount)
		n.send(head, apex, amount)
	}
	switch amount {
	case roomUp:
		n.reverse(n.tree[blockUp].up)
		n.reverse(entering)
		return work + n.rehang(blockUp, entering)
	case n.capacity[entering]:
		n.reverse(entering)
		return work
	default:
		return work + n.rehang(blockDown, entering)
	}
}

func (n *Network) send(from, ancestor Node, amount int64) {
	for ; from != ancestor; from = n.tree[from].parent {
		n.flow[n.tree[from].up] += amount
	}
}

func (n *Network) reverse(a Arc) {
	l := &n.links[a]
	l.from, l.to, l.cost = l.to, l.from, -l.cost
	n.flow[a], n.reversed[a] = n.capacity[a]-n.flow[a], !n.reversed[a]
}

// rehang cuts off the subtree of cut and hangs it from the arc, which leaves it.
// It returns the size of the subtree.
func (n *Network) rehang(cut Node, arc Arc) int {
	top := n.links[arc].from
	for node, parent := top, n.links[arc].to; ; {
		old := n.tree[node]
		n.detach(node)
		n.attach(node, parent, arc)
		if node == cut {
			return n.reprice(top)
		}
		n.reverse(old.up)
		node, parent, arc = old.parent, node, old.up
	}
}

func (n *Network) detach(node Node) {
	v := &n.tree[node]
	if v.previous == none {
		n.tree[v.parent].child = v.next
	} else {
		n.tree[v.previous].next = v.next
	}
	if v.next != none {
		n.tree[v.next].previous = v.previous
	}
}

func (n *Network) attach(node, parent Node, arc Arc) {
	v := &n.tree[node]
	v.parent, v.up, v.previous, v.next = parent, arc, none, n.tree[parent].child
	if v.next != none {
		n.tree[v.next].previous = node
	}
	n.tree[parent].child = node
}

// reprice sets the depths and prices in a subtree and returns its size. Taking
// each price from the parent's, not shifting it, lets no rounding error build up.
func (n *Network) reprice(top Node) (size int) {
	tree, price, scale := n.tree, n.price, n.scale
	for node := top; ; size++ {
		v := &tree[node]
		v.depth, price[node] = tree[v.parent].depth+1, price[v.parent]+n.links[v.up].cost
		if level := math.Abs(price[node]); level > scale {
			scale = level
		}
		if v.child != none {
			node = v.child
			continue
		}
		for node != top && tree[node].next == none {
			node = tree[node].parent
		}
		if node == top {
			n.scale = scale
			return size + 1
		}
		node = tree[node].next
	}
}
