//go:build unix

package main

import (
	"fmt"
	"math"
	"strings"
)

// publicFiles are made up, in the form of the public files that the pages speak of.
func publicFiles() string {
	var b strings.Builder
	b.WriteString("-- life_tables.csv --\nA life table\n,,\nYear,x,q(x)\n")
	for i := range 240 {
		fmt.Fprintf(&b, "%d,%d,%.6f\n", 2016+i/120, i%120, min(0.9, 5e-5*math.Exp(float64(i%120)/12)))
	}
	b.WriteString("-- factors.csv --\n")
	for i := range 24 {
		fmt.Fprintf(&b, "%d,%.2f,0,0,0.1\n", 200001+i/12*100+i%12, 0.5+4*math.Sin(float64(i)))
	}
	return b.String()
}
