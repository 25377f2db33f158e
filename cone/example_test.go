package cone_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver"
)

// Minimize 3x + 4y on the unit disc, where s = (1, x, y) lies in a second-order cone.
func ExampleProgram() {
	a, err := cone.NewMatrix(3, 2, []cone.Entry{{Row: 1, Col: 0, Value: -1}, {Row: 2, Col: 1, Value: -1}})
	if err != nil {
		log.Fatal(err)
	}
	program := &cone.Program{
		Q: []float64{3, 4}, A: a, B: []float64{1, 0, 0},
		Cones: []cone.Cone{{Kind: cone.SecondOrder, Dim: 3}},
	}
	result, err := solver.Solve(context.Background(), program, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.2f %.2f\n", result.Status, result.Objective, result.X)
	// Output: optimal -5.00 [-0.60 -0.80]
}
