// Package merton works with the lifetime spending and investment models in
// this folder, which follow Moehle and Boyd's A Certainty Equivalent Merton
// Problem. The models themselves are .cvx files, found through models.FS.
//
// Given a model that includes merton/base.cvx, with any other layers:
//
//   - [NewPlan] reads its solution as a plan, with what each rule costs.
//   - [Summarize] gives just the figures by which plans are compared.
//   - [Policy] solves it again in any period, for the wealth at hand.
//   - [Simulator] follows that policy through random or historical returns.
//
// [BestMix], [Continuous] and [Discrete] give the exact answers, where there are
// any. They are there to check against: nothing above uses them.
package merton
