package knob

import (
	"encoding/gob"
	"github.com/cvxgo/cvxgo/cone"
	"os"
	"strconv"
)

func F(name string, def float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return def
}

func Dump(p *cone.Program) {
	if f := os.Getenv("K_DUMP"); f != "" {
		h, _ := os.Create(f)
		gob.NewEncoder(h).Encode(struct{ P *cone.Program }{p})
		h.Close()
	}
}
