package mip_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/mip"
)

// The whole point of the disc of radius 3.5 with the largest 2x + y.
func ExampleSolve() {
	a, err := cone.NewMatrix(3, 2, []cone.Entry{{Row: 1, Col: 0, Value: -1}, {Row: 2, Col: 1, Value: -1}})
	if err != nil {
		log.Fatal(err)
	}
	program := &cone.Program{
		Q: []float64{-2, -1}, A: a, B: []float64{3.5, 0, 0},
		Cones:   []cone.Cone{{Kind: cone.SecondOrder, Dim: 3}},
		Integer: []int{0, 1},
	}
	result, err := mip.Solve(context.Background(), program, mip.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.X, -result.Objective)
	// Output: optimal [3 1] 7
}
