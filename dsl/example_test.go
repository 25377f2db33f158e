package dsl_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// A portfolio with a limit on its variance. The dual of that limit is the
// return gained for each further unit of variance.
func Example() {
	mu := dsl.Vector([]float64{0.03, 0.07, 0.02})
	sigma := dsl.Matrix(mat.NewSymDense(3, []float64{
		0.004, 0.002, 0,
		0.002, 0.03, 0.001,
		0, 0.001, 0.02,
	}))
	x := dsl.NewNonnegVariable("x", 3)
	budget := dsl.Sum(x).Eq(dsl.Scalar(1))
	risk := dsl.QuadForm(x, sigma).Le(dsl.Scalar(0.01))

	solution, err := dsl.Maximize(dsl.Dot(mu, x)).SubjectTo(budget, risk).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.4f %.3f\n", solution.Status, solution.Objective, solution.Value(x))
	fmt.Printf("price of risk %.3f\n", solution.Dual(risk))
	// Output:
	// optimal 0.0508 [0.481 0.519 0.000]
	// price of risk [1.474]
}

// Least squares with bounds, with gonum's types in and out.
func Example_gonum() {
	a := mat.NewDense(3, 2, []float64{1, 0, 1, 1, 1, 2})
	b := mat.NewVecDense(3, []float64{1, 3, 5})
	x := dsl.NewVariable("x", 2)
	residual := dsl.Matrix(a).MatMul(x).Sub(dsl.Matrix(b))

	problem := dsl.Minimize(dsl.SumSquares(residual)).SubjectTo(x.Between(dsl.Scalar(0), dsl.Scalar(1.75)))
	solution, err := problem.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", mat.Formatted(solution.Vector(x).T()))
	// Output: [1.25  1.75]
}

// Spending a fortune over three years, in dollars. The utility is near 1e-23.
func Example_units() {
	const years, gamma = 3, -4.0
	c, w := dsl.NewVariable("c", years), dsl.NewVariable("w", years+1)
	constraints := []dsl.Constraint{w.At(0).Eq(dsl.Scalar(1e6)), w.At(years).Ge(dsl.Scalar(0))}
	for k := range years {
		constraints = append(constraints, w.At(k+1).Le(w.At(k).Sub(c.At(k)).Scale(1.05)))
	}
	utility := dsl.Sum(dsl.Power(c, gamma)).Scale(1 / gamma)

	solution, err := dsl.Maximize(utility).SubjectTo(constraints...).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f %.3g\n", solution.Value(c), solution.Objective)
	// Output: [346425 349822 353253] -5.01e-23
}

// One problem solved for several values of a parameter.
func ExampleNewParameter() {
	lambda := dsl.NewParameter("lambda", dsl.Scalar(0))
	x := dsl.NewVariable("x", 2)
	lasso := dsl.Minimize(dsl.SumSquares(x.Sub(dsl.Vector([]float64{3, 2}))).Add(lambda.Mul(dsl.Norm1(x))))

	for _, value := range []float64{1, 3, 5} {
		solution, err := lasso.Solve(context.Background(), dsl.WithValue(lambda, dsl.Scalar(value)))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.2f\n", solution.Value(dsl.Abs(x)))
	}
	// Output:
	// [2.50 1.50]
	// [1.50 0.50]
	// [0.50 0.00]
}

// Limits on the mix x/w, where the wealth w is itself a decision.
func ExampleConstraint_Perspective() {
	x, w := dsl.NewVariable("x", 2), dsl.NewVariable("w")
	problem := dsl.Maximize(dsl.Dot(dsl.Vector([]float64{0.03, 0.07}), x)).SubjectTo(
		dsl.Sum(x).Eq(w),
		w.Le(dsl.Scalar(200)),
		x.Le(dsl.Scalar(0.6)).Perspective(w),
	)
	solution, err := problem.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f %.2f\n", solution.Value(x), solution.Value(x.Div(w)))
	// Output: [80.0 120.0] [0.40 0.60]
}

func ExampleConflict() {
	c, w := dsl.NewVariable("c", 3), dsl.NewVariable("w", 4)
	problem := dsl.Maximize(dsl.Sum(c)).SubjectTo(
		c.Ge(dsl.Scalar(40)).Named("floor"),
		c.Le(dsl.Scalar(90)).Named("cap"),
		w.At(0).Eq(dsl.Scalar(100)).Named("start"),
		w.At(3).Eq(dsl.Scalar(10)).Named("end"),
		dsl.Diff(w, 1).Le(c.Neg()).Named("dynamics"),
	)
	solution, err := problem.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	if solution.Status == solver.Infeasible {
		fmt.Println(solution.Conflict)
	}
	// Output:
	// these cannot hold together: floor[0..2], start, end, dynamics[0..2]
	// loosening floor by 10 would make the problem feasible
}

func ExampleErrors() {
	x := dsl.NewVariable("x", 3)
	err := dsl.Minimize(dsl.Sum(x.Mul(dsl.Log(x)))).Check()

	if fault, ok := errors.AsType[*dsl.Error](err); ok {
		fmt.Println(filepath.Base(fault.File))
		fmt.Println(fault.Message)
	}
	// Output:
	// example_test.go
	// this objective is not convex by the rules: x * log(x) multiplies x by log(x), which both hold variables, but one factor of a product must be constant; write x * log(x) as -entr(x)
}

func ExampleProblem_Program() {
	x := dsl.NewVariable("x", 3)
	program, err := dsl.Minimize(dsl.Sum(x)).SubjectTo(dsl.Norm2(x).Le(dsl.Scalar(1))).Program()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(program.Q), "variables in a", program.Cones[0].Kind, "cone of dimension", program.Cones[0].Dim)
	// Output: 3 variables in a second-order cone of dimension 4
}

func ExampleProblem_Compile() {
	x := dsl.NewVariable("x", 2)
	compiled, err := dsl.Minimize(dsl.Norm1(x.Sub(dsl.Vector([]float64{3, 2})))).Compile()
	if err != nil {
		log.Fatal(err)
	}
	answer, err := solver.Solve(context.Background(), compiled.Program(), solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, column := range compiled.Columns(x) {
		fmt.Printf("%.3f\n", answer.X[column])
	}
	// Output:
	// 3.000
	// 2.000
}

// The least P with AᵀP + PA ⪯ −I solves the Lyapunov equation.
func ExampleExpr_Preceq() {
	a, p := dsl.Array([]float64{0, 1, -1, -1}, 2, 2), dsl.NewPSDVariable("P", 2)
	decay := a.T().MatMul(p).Add(p.MatMul(a)).Preceq(dsl.Diag(dsl.Vector([]float64{-1, -1})))

	solution, err := dsl.Minimize(dsl.Trace(p)).SubjectTo(decay).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", solution.Value(p))
	// Output: [1.500 0.500 0.500 1.000]
}
