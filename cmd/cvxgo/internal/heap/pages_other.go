//go:build !linux

package heap

type hugePages struct{}

func newHugePages() hugePages { return hugePages{} }

func (hugePages) cover(int64) {}
