// Package dsl states and solves convex optimization problems.
//
// Expressions are built from variables, constants and atoms: functions whose
// curvature, sign and monotonicity are known. The rules of disciplined convex
// programming prove the problem convex, and it is solved as a cone program.
//
//	x := dsl.NewVariable("x", n)
//	budget := dsl.Sum(x).Eq(dsl.Scalar(1))
//	problem := dsl.Maximize(dsl.Dot(mu, x).Sub(dsl.QuadForm(x, sigma))).SubjectTo(budget)
//	solution, err := problem.Solve(ctx)
//	fmt.Println(solution.Status, solution.Value(x), solution.Dual(budget))
//
// Shapes, broadcasting and indexing follow NumPy, and the atoms follow CVXPY.
//
// Expressions, constraints and problems are immutable, and values live in a
// [Solution], so goroutines may share all of them. Building never fails or
// panics: a faulty expression carries its error, with the caller's file and
// line, to [Problem.Solve], which reports all faults at once.
package dsl
