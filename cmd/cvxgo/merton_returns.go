package main

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/history"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

type returnsFlags struct {
	Returns     string `group:"History" placeholder:"FILE" help:"Take returns from a table with a column per asset, or from a matrix that the model names."`
	ReturnsAs   string `group:"History" placeholder:"KIND" enum:",net,gross,percent,prices" default:"" help:"What it holds: net (0.05 or 5%), gross (1.05), percent (5) or prices."`
	RowsPerYear count  `group:"History" placeholder:"N" help:"12 for monthly rows (default from their dates, or else a row per period)."`
	Block       count  `group:"History" placeholder:"N" help:"Bootstrap in random blocks of N rows (default replay in order)."`
}

func (f *returnsFlags) check() error {
	if f.Returns == "" && (f.ReturnsAs != "" || f.RowsPerYear+f.Block > 0) {
		return usageError("--returns-as, --rows-per-year and --block describe a history, so they need --returns FILE")
	}
	return nil
}

// pastReturns is a history that fits a model.
type pastReturns struct {
	rows               [][]float64
	perPeriod, periods int
	source             string
	notes              []report.Message
}

func (f *returnsFlags) readHistory(b *built, maxBytes int64) (*pastReturns, error) {
	market, periods, err := marketOf(b)
	if err != nil {
		return nil, err
	}
	options := history.Options{Kind: f.ReturnsAs, RowsPerYear: float64(f.RowsPerYear)}
	var h *history.History
	path, part := cutPart(f.Returns)
	options.Part = part
	content, err := textfile.ReadFile(path, maxBytes)
	if err == nil {
		h, err = history.Read(path, content, maxBytes, market, options)
	} else if errors.Is(err, fs.ErrNotExist) && isName(f.Returns) {
		if value, unknown := b.Eval(f.Returns); unknown == nil {
			h, err = history.FromValue(value, market, options)
		}
	}
	if cell, ok := errors.AsType[*data.Error](err); ok && cell.File != "" {
		return nil, faults{{File: cell.File, Line: cell.Line, Column: cell.Column, Text: cell.Message}}
	} else if err != nil {
		return nil, inFile(f.Returns, err)
	}
	past := &pastReturns{rows: h.Rows, perPeriod: h.PerPeriod, periods: periods, source: f.Returns}
	for _, note := range h.Notes {
		past.note(note)
	}
	return past, nil
}

func marketOf(b *built) (market history.Market, periods int, err error) {
	assets, err := b.Eval("assets")
	if err != nil {
		return market, 0, err
	}
	times, err := b.Eval("[h, K]")
	if err != nil {
		return market, 0, err
	}
	market = history.Market{Assets: assets.Strings, Period: times.Numbers[0]}
	name, noName := b.Eval("cash")
	if rate, noRate := b.Eval("merton_mu[0, cash]"); noName == nil && noRate == nil && len(name.Strings) == 1 {
		market.Cash, market.CashReturn = name.Strings[0], rate.Numbers[0]
	}
	return market, int(times.Numbers[1]), nil
}

func (h *pastReturns) note(text string) {
	h.notes = append(h.notes, report.Message{File: h.source, Text: text})
}

// replays returns the number of paths, which by default is that of the whole windows.
func (h *pastReturns) replays(asked int) int {
	needed := h.periods * h.perPeriod
	windows := len(h.rows) - needed + 1
	if asked == 0 {
		if asked = windows; windows < 1 {
			asked = min(len(h.rows), defaultPaths)
		}
	}
	if 1 < asked && asked < windows/2 {
		h.note(fmt.Sprintf("the paths start in the first %d of %d possible rows, so they are much alike; leave out --paths for all, or draw them with --block N", asked, windows))
	}
	if asked > windows {
		h.note(fmt.Sprintf("a life takes %s and there are %d, so some paths run off the end and go on from the start", report.Count(needed, "row"), len(h.rows)))
	}
	if asked > len(h.rows) {
		h.note(fmt.Sprintf("only %d replays differ, so the rest repeat them; --block N draws new ones", len(h.rows)))
	}
	return asked
}
