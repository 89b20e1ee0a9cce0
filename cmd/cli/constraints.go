package cli

import (
	"fmt"
	"slices"

	"github.com/takt-solver/takt/model"
)

// constrain adds the side constraints of [Extras.Constraints] to an instance.
func (c *catalogue) constrain(inst *model.Instance, step float64) (err error) {
	if c.constraints == nil {
		return nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the hook Extras.Constraints panicked: %v", cause)
		}
	}()
	added, err := c.constraints(inst, step)
	if err != nil {
		return usagef("side constraints: %w", err)
	}
	inst.Constraints = slices.Concat(inst.Constraints, added)
	return inst.Validate()
}
