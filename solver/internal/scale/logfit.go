package scale

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

const (
	// leastWeight lets a row without entries follow the rest of its cone.
	leastWeight = 1e-9
	// leastCount keeps the preconditioner finite for a column without entries.
	leastCount = 0.01
)

// logFit is the scaling of Curtis and Reid (1972): the one that minimizes the sum
// of the squared logarithms of all entries of A, b, q and P's diagonal. Its result
// does not depend on the units that the program came in.
//
// For given columns the best rows have a closed form, so conjugate gradients run
// over the columns alone, followed by one unknown for b and one for the objective.
type logFit struct {
	*Scaler
	n                              int
	bWeight                        []float64
	rowData, columnData            []float64 // weighted sums of logarithms
	counts                         []float64 // the diagonal of the normal equations
	u, g, scaled, direction, image []float64 // of conjugate gradients
	linearAt, quadraticAt          []int32   // the columns that have q, or a diagonal entry of P
}

// fitLogs passes over the entries that an earlier fit, which may be nil, shows to be noise.
func (s *Scaler) fitLogs(effort Effort, earlier *noiseFilter) {
	f, n := &s.fit, len(s.Column)
	for _, v := range [...][]float64{f.weights, f.bWeight, f.rowData, f.columnData, f.counts, f.u, f.direction} {
		clear(v)
	}
	f.linearAt, f.quadraticAt = f.linearAt[:0], f.quadraticAt[:0]
	f.measureConstraints(earlier)
	f.measureObjective()
	u := f.minimize(effort)
	f.bestRows(u, 1)

	// Adding t to every column and taking it from every row changes nothing, so b can keep 0.
	for i := range s.rowLog {
		s.rowLog[i] += u[n]
	}
	for j := range s.columnLog {
		s.columnLog[j] = u[j] - u[n]
	}
	s.objectiveLog = u[n+1] + u[n]
}

func (f *logFit) measureConstraints(earlier *noiseFilter) {
	p := f.program
	column := p.A.Loose.Column
	if earlier != nil {
		column = p.A.Column
	}
	for j := range f.n {
		rows, values := column(j)
		sum := 0.0
		for k, i := range rows {
			l := roughLog(values[k])
			if earlier != nil {
				l = earlier.filter(l, int(i), j)
			}
			sum += l
			f.rowData[i] += l
		}
		f.columnData[j], f.counts[j], f.columnLog[j] = sum, float64(len(rows)), 1
	}
	if earlier == nil {
		f.measureBlocks()
	}
	f.product.AddRowSums(f.weights, f.columnLog)
	copy(f.entries, f.weights)
	for i, b := range p.B {
		if b != 0 {
			f.bWeight[i], f.weights[i], f.counts[f.n] = 1, f.weights[i]+1, f.counts[f.n]+1
			l := roughLog(b)
			if earlier != nil {
				l = earlier.filter(l, i, f.n)
			}
			f.rowData[i] += l
			f.columnData[f.n] += l
		}
		f.weights[i] = max(f.weights[i], leastWeight)
	}
}

// measureBlocks sums the logarithms of values that blocks share only once, if those follow each other.
func (f *logFit) measureBlocks() {
	blocks := f.program.A.Blocks
	for k := range blocks {
		b := &blocks[k]
		byRow, byColumn := f.rowLog[:len(b.Rows)], f.g[:b.Cols()]
		if k == 0 || !b.Shares(&blocks[k-1]) {
			clear(byRow)
			for j := range byColumn {
				sum := 0.0
				for i, v := range b.Column(j)[:len(byRow)] {
					l := roughLog(v)
					sum, byRow[i] = sum+l, byRow[i]+l
				}
				byColumn[j] = sum
			}
		}
		rows, cols, ofRows, ofColumns := float64(len(byRow)), float64(len(byColumn)), sumOfLogs(b.RowScale), sumOfLogs(b.ColumnScale)
		for i, row := range b.Rows {
			f.rowData[row] += byRow[i] + cols*roughLog(b.RowScale[i]) + ofColumns
		}
		for j, c := range b.ColumnScale {
			f.columnData[b.From+j] += byColumn[j] + rows*roughLog(c) + ofRows
			f.counts[b.From+j] += rows
		}
	}
}

func sumOfLogs(values []float64) (sum float64) {
	for _, v := range values {
		sum += roughLog(v)
	}
	return sum
}

// inequalities returns the range of the nonnegative rows.
func (s *Scaler) inequalities() (from, to int) {
	for _, c := range s.program.Cones {
		if c.Kind == cone.Nonnegative {
			return from, from + c.Dim
		}
		from += c.Dim
	}
	return 0, 0
}

// measureObjective adds the terms log q + uⱼ + uₒ and log P + 2uⱼ − u_b + uₒ.
func (f *logFit) measureObjective() {
	b, o := f.n, f.n+1
	for j, q := range f.program.Q {
		if q != 0 {
			f.linearAt = append(f.linearAt, int32(j))
			f.columnData[j], f.columnData[o] = f.columnData[j]+roughLog(q), f.columnData[o]+roughLog(q)
			f.counts[j], f.counts[o] = f.counts[j]+1, f.counts[o]+1
		}
		rows, values := f.program.P.Column(j)
		for k, i := range rows {
			if int(i) == j {
				f.quadraticAt = append(f.quadraticAt, i)
				f.addQuadratic(f.columnData, i, roughLog(values[k]))
				f.counts[j], f.counts[b], f.counts[o] = f.counts[j]+4, f.counts[b]+1, f.counts[o]+1
			}
		}
	}
}

func (f *logFit) addQuadratic(gradient []float64, j int32, misfit float64) {
	gradient[j] += 2 * misfit
	gradient[f.n] -= misfit
	gradient[f.n+1] += misfit
}

// bestRows sets rowLog to the best rows for the columns u. The data count if withData is 1.
func (f *logFit) bestRows(u []float64, withData float64) {
	kernel.Combine(f.rowLog, withData, f.rowData, u[f.n], f.bWeight)
	f.product.AddRowSums(f.rowLog, u)
	for i, w := range f.weights {
		f.rowLog[i] /= -w
	}
	f.rectify(f.rowLog, f.entries)
}

// gradient is affine in u, and with withData 0 it is the linear part alone.
func (f *logFit) gradient(g, u []float64, withData float64) {
	b, o := f.n, f.n+1
	f.bestRows(u, withData)
	// The counts cover the terms of q and P that are in a column's own unknown.
	kernel.Times(g[:f.n], f.counts, u)
	g[b], g[o] = 0, 0
	kernel.AddScaled(g, withData, f.columnData)
	f.product.AddColumnSums(g[:f.n], f.rowLog)
	g[b] += kernel.Dot(f.bWeight, f.rowLog) + (f.counts[b]-float64(len(f.quadraticAt)))*u[b]
	for _, j := range f.linearAt {
		g[j], g[o] = g[j]+u[o], g[o]+u[j]+u[o]
	}
	for _, j := range f.quadraticAt {
		f.addQuadratic(g, j, 2*u[j]-u[b]+u[o])
		g[j] -= 4 * u[j]
	}
}

func (f *logFit) minimize(effort Effort) []float64 {
	size := f.n + 2
	u, g, scaled, direction, image := f.u, f.g, f.scaled, f.direction, f.image
	f.gradient(g, u, 1)
	previous := math.Inf(1)
	for range effort.steps {
		for j, count := range f.counts {
			scaled[j] = g[j] / max(count, leastCount)
		}
		norm := kernel.Dot(g, scaled)
		if kernel.Dot(scaled, scaled) < effort.tolerance*effort.tolerance*float64(size) && kernel.MaxAbs(scaled) < 8*effort.tolerance {
			break
		}
		kernel.Combine(direction, norm/previous, direction, -1, scaled)
		f.gradient(image, direction, 0)
		curvature := kernel.Dot(direction, image)
		if !(curvature > 0) || f.Stop() {
			break
		}
		kernel.AddScaled(u, norm/curvature, direction)
		kernel.AddScaled(g, norm/curvature, image)
		previous = norm
	}
	return u
}
