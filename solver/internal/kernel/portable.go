package kernel

import "math"

// tilePortable computes rows×4 entries of A·Bᵀ, two rows at a time so that the
// sums stay in registers.
func tilePortable(c, a, b View, rows, k int, add bool) {
	for i := 0; i < rows; i += 2 {
		var p0, p1, p2, p3, q0, q1, q2, q3 float64
		for l, ia, ib := 0, i, 0; l < k; l, ia, ib = l+1, ia+a.Stride, ib+b.Stride {
			u, v := a.Data[ia:ia+2:ia+2], b.Data[ib:ib+4:ib+4]
			p0, p1, p2, p3 = p0+u[0]*v[0], p1+u[0]*v[1], p2+u[0]*v[2], p3+u[0]*v[3]
			q0, q1, q2, q3 = q0+u[1]*v[0], q1+u[1]*v[1], q2+u[1]*v[2], q3+u[1]*v[3]
		}
		for j, sums := range [Lanes][2]float64{{p0, q0}, {p1, q1}, {p2, q2}, {p3, q3}} {
			out := c.Data[i+j*c.Stride:][:2]
			if add {
				sums[0], sums[1] = sums[0]+out[0], sums[1]+out[1]
			}
			out[0], out[1] = sums[0], sums[1]
		}
	}
}

func mulAddPortable(y []float64, a View, x []float64) {
	j := 0
	for ; j+2 <= len(x); j += 2 {
		left, right := a.Data[j*a.Stride:][:len(y)], a.Data[(j+1)*a.Stride:][:len(y)]
		p, q := x[j], x[j+1]
		for i := range y {
			y[i] += left[i]*p + right[i]*q
		}
	}
	if j < len(x) {
		combinePortable(y, x[j], a.Data[j*a.Stride:][:len(y)], 1, y)
	}
}

func mulTransPortable(y []float64, a View, x []float64) {
	for j := range y {
		y[j] = dotPortable(x, a.Data[j*a.Stride:][:len(x)])
	}
}

func scaleColumnsPortable(dst, src View, m int, factors []float64) {
	for j, f := range factors {
		out := dst.Data[j*dst.Stride:][:m]
		for i, v := range src.Data[j*src.Stride:][:m] {
			out[i] = f * v
		}
	}
}

func dotPortable(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func absDotPortable(x, y []float64) float64 {
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += math.Abs(x[i] * v)
	}
	return sum
}

func leastRatioPortable(x, y []float64) float64 {
	least := 0.0
	for i, v := range y[:len(x)] {
		if x[i] < least*v {
			least = x[i] / v
		}
	}
	return least
}

func combinePortable(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func maxAbsPortable(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}

func timesPortable(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func subtractTimesPortable(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] -= x[i] * y[i]
	}
}

func invertPortable(x []float64) {
	for i, v := range x {
		x[i] = 1 / v
	}
}
