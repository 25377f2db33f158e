package sweep

import "testing"

func TestCentersLieInTheirOwnCells(t *testing.T) {
	for n := 1; n < 60; n++ {
		g, centers := Grid{{Values: make([]Setting, n)}, {Values: make([]Setting, 1)}}, map[int]bool{}
		for point := range n {
			center, ok := g.Center(point)
			own, _ := g.Center(center)
			if centers[center] = true; ok != (n >= leastCell) || own != center || max(center-point, point-center) > max(shortestCell, n/mostCells) {
				t.Fatalf("point %d of %d has the center %d (%v), whose center is %d", point, n, center, ok, own)
			}
		}
		if len(centers) > mostCells {
			t.Errorf("%d points have %d centers", n, len(centers))
		}
	}
}
