package mertonview

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
)

//go:embed page.html
var pageSource string

// WriteHTML renders the document as one page that loads nothing else.
func (d *Document) WriteHTML(to io.Writer) error {
	// Parsing here, and not at start-up, spares every other command.
	page, err := template.New("page").Funcs(template.FuncMap{"plain": report.Plain}).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(to, d)
}
