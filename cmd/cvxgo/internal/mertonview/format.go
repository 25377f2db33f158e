package mertonview

import (
	"math"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/num"
)

const unknown = "n/a"

// money writes amounts in the user's own unit, with a number of decimals that suits them.
type money int

// moneyFor gives a typical amount four digits, or all those before the point.
func moneyFor(typical float64) money {
	if !(typical > 0) {
		return 0
	}
	return money(min(max(3-math.Floor(math.Log10(typical)), 0), 15))
}

func (m money) format(amount float64) string { return fixed(amount, int(m)) }

// fixed writes a number with commas between thousands, and never a negative zero.
func fixed(v float64, decimals int) string {
	if !num.IsFinite(v) {
		return unknown
	}
	if math.Abs(v) >= 1e18 {
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if v < 0 && strings.ContainsAny(text, "123456789") {
		return "-" + text
	}
	return text
}

func percent(share float64) string {
	if text := fixed(100*share, 1); text != unknown {
		return text + "%"
	}
	return unknown
}

func years(age float64) string { return strconv.FormatFloat(math.Round(age*100)/100, 'f', -1, 64) }

// brief writes a number as on an axis: 1.5M, 20k, 0.25.
func brief(v float64) string {
	for i, suffix := range []string{"T", "B", "M", "k"} {
		if unit := math.Pow(1000, float64(4-i)); math.Abs(v) >= unit {
			return strconv.FormatFloat(v/unit, 'g', 4, 64) + suffix
		}
	}
	return strconv.FormatFloat(v+0, 'g', 4, 64)
}

// mostRuns bounds the runs of ages that are spelled out.
const mostRuns = 6

// ageRuns writes ascending periods as ages, such as "45–52, 60".
func ageRuns(periods []int, ages []float64) string {
	var runs []string
	for first := 0; first < len(periods); {
		last := first
		for last+1 < len(periods) && periods[last+1] == periods[last]+1 {
			last++
		}
		run := years(ages[periods[first]])
		if last > first {
			run += "–" + years(ages[periods[last]])
		}
		runs, first = append(runs, run), last+1
	}
	if len(runs) > mostRuns {
		runs = append(runs[:mostRuns-2], "…", runs[len(runs)-1])
	}
	return strings.Join(runs, ", ")
}

// rowStep returns the step between the periods that a table of about so many rows
// shows, in whole years where it can be.
func rowStep(ages []float64, most int) int {
	periods := len(ages) - 1
	if periods <= most {
		return 1
	}
	perYear := max(int(math.Round(float64(periods)/(ages[periods]-ages[0]))), 1)
	if perYear*4 > periods {
		perYear = 1
	}
	for _, step := range []int{1, 2, 5, 10} {
		if periods <= most*step*perYear {
			return step * perYear
		}
	}
	return (periods + most - 1) / most
}
