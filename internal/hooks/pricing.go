package hooks

import "context"

type pricingKey struct{}

// ForPricing returns the context in which to build a model each of whose linking
// rows will get a multiplier. The built-in models then separate the rows that
// they would otherwise list, as few of them bind. The relaxation stays the same.
func ForPricing(ctx context.Context) context.Context {
	return context.WithValue(ctx, pricingKey{}, true)
}

// PricesRows reports whether the context comes from [ForPricing].
func PricesRows(ctx context.Context) bool { return ctx.Value(pricingKey{}) != nil }
