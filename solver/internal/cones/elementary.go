package cones

import "math"

// The nonsymmetric cones spend a third of their time in logarithms and exponentials. These table-driven
// ones (Tang, 1989 and 1990) take a third of the time of package math. Their error is about that of rounding
// their argument.

const (
	logBits, expBits = 7, 6
	fractionBits     = 52
)

type logEntry struct{ inverse, log float64 }

var logTable, expTable = elementaryTables()

// elementaryTables has 1 + k/2^logBits for the logarithm, and 2^(k/2^expBits).
func elementaryTables() (logs [1 << logBits]logEntry, powers [1 << expBits]float64) {
	for k := range logs {
		logs[k].inverse = 1 / (1 + float64(k)/(1<<logBits))
		logs[k].log = -math.Log(logs[k].inverse)
	}
	for k := range powers {
		powers[k] = math.Exp(float64(k) / (1 << expBits) * math.Ln2)
	}
	return logs, powers
}

func log(x float64) float64 {
	if !(x > 0x1p-1000 && x < 0x1p1000) {
		return math.Log(x)
	}
	const bias = 1023
	bits := math.Float64bits(x)
	nearest := bits + 1<<(fractionBits-logBits-1)
	exponent, entry := int64(nearest>>fractionBits)-bias, &logTable[nearest>>(fractionBits-logBits)%(1<<logBits)]
	rest := math.Float64frombits(bits-uint64(exponent)<<fractionBits)*entry.inverse - 1
	return float64(exponent)*math.Ln2 + entry.log + logNearOne(rest)
}

// logNearOne is log(1 + r) for |r| ≤ 2⁻⁸.
func logNearOne(r float64) float64 {
	square := r * r
	return r + square*((r*(1.0/3)-1.0/2)+square*((r*(1.0/5)-1.0/4)-square*(1.0/6)))
}

func log1p(x float64) float64 {
	if math.Abs(x) <= 0x1p-8 {
		return logNearOne(x)
	}
	return log(1 + x)
}

// expParts returns a power of 2, and the share by which eˣ exceeds it.
func expParts(x float64) (power, excess float64) {
	if !(math.Abs(x) < 700) {
		return math.Exp(x), 0
	}
	// The step is split, so that its first part times a whole number is exact.
	const step, high, rounder = math.Ln2 / (1 << expBits), 0x1.62e42fefp-7, 0x1.8p52
	shifted := float64(x*(1/step)) + rounder
	steps, k := shifted-rounder, math.Float64bits(shifted)
	r := x - steps*high - steps*(step-high)
	square := r * r
	power = math.Float64frombits(math.Float64bits(expTable[k%(1<<expBits)]) + k>>expBits<<fractionBits)
	return power, r + square*((1.0/2+r*(1.0/6))+square*((1.0/24+r*(1.0/120))+square*(1.0/720)))
}

func exp(x float64) float64 {
	power, excess := expParts(x)
	return power * (1 + excess)
}

func expm1(x float64) float64 {
	power, excess := expParts(x)
	if excess == 0 { // as it is beside an infinite power
		return power - 1
	}
	return power - 1 + power*excess
}
