// Package models holds the .cvx files that ship with cvxgo.
package models

import (
	"embed"
	"io/fs"
)

//go:embed */*.cvx
var files embed.FS

// FS holds the files under the paths by which models include them, such as
// "merton/base.cvx". Pass it as Builtin in model.Options.
var FS fs.FS = files
