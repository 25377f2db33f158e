// Package xlsx streams the cells of an Office Open XML workbook. It tells dates by
// their number formats, and computes the formulas that were stored without a value.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// ErrNotWorkbook is the error for an archive of something else.
var ErrNotWorkbook = errors.New("this archive is not an .xlsx workbook; save the table as .xlsx or .csv")

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w)", cause)
}

// Book is an open workbook. Goroutines may not share it.
type Book struct {
	Sheets []*Sheet
	parts  map[string]*zip.File
	names  []Name
	// strings are those that the cells share, and kinds says what each style makes of a number.
	strings  []string
	kinds    []Kind
	from1904 bool
	// recalculate is the writer's request to compute all formulas, and calculated a sign that it did so itself.
	recalculate, calculated bool
	calculator
}

// Sheet is one sheet of cells.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
	// stored is nil until a formula needs the sheet.
	stored *storedCells
}

// Name is a named range or table.
type Name struct {
	Name  string
	Sheet *Sheet
	Area  Area
	// local means that the name holds only on its own sheet.
	local bool
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

type workbookPart struct {
	Version struct {
		Application string `xml:"appName,attr"`
	} `xml:"fileVersion"`
	Properties struct {
		From1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Names []struct {
		Name      string `xml:"name,attr"`
		Sheet     string `xml:"localSheetId,attr"`
		Reference string `xml:",chardata"`
	} `xml:"definedNames>definedName"`
}

// Open reads all that the sheets share.
func Open(archive *zip.Reader) (*Book, error) {
	b := &Book{parts: map[string]*zip.File{}}
	main := ""
	for _, file := range archive.File {
		name := partName(".", file.Name)
		if b.parts[name] = file; strings.HasSuffix(name, "workbook.xml") {
			main = name
		}
	}
	if main == "" {
		return nil, ErrNotWorkbook
	}
	var book workbookPart
	related, err := b.relationships(main)
	if err = cmp.Or(err, decode(b, main, &book)); err != nil {
		return nil, err
	}
	b.from1904, b.recalculate = book.Properties.From1904, book.Calculation.OnLoad
	b.calculated = book.Version.Application == "Calc" || b.parts[partName(path.Dir(main), "calcChain.xml")] != nil
	strs, styles := partName(path.Dir(main), "sharedStrings.xml"), partName(path.Dir(main), "styles.xml")
	sheets := map[string]string{}
	for _, r := range related {
		switch path.Base(r.Type) {
		case "sharedStrings":
			strs = r.Target
		case "styles":
			styles = r.Target
		case "worksheet":
			sheets[r.ID] = r.Target
		}
	}
	for _, s := range book.Sheets {
		if part := sheets[s.ID]; part != "" {
			b.Sheets = append(b.Sheets, &Sheet{Name: s.Name, Hidden: s.State != "" && s.State != "visible", part: part})
			delete(sheets, s.ID)
		}
	}
	for _, n := range book.Names {
		sheet, cells, _ := CutSheet(n.Reference)
		if area, ok := ParseArea(cells); ok && b.Sheet(sheet) != nil && !strings.HasPrefix(n.Name, "_xlnm") {
			b.names = append(b.names, Name{n.Name, b.Sheet(sheet), area, n.Sheet != ""})
		}
	}
	return b, cmp.Or(b.readStrings(strs), b.readStyles(styles))
}

func partName(folder, target string) string {
	if target = strings.ToLower(strings.ReplaceAll(target, `\`, "/")); strings.HasPrefix(target, "/") {
		return path.Clean(target[1:])
	}
	return path.Join(folder, target)
}

// decode reads one of the small parts, which need not be there.
func decode[T any](b *Book, name string, into *T) error {
	const largest, bytesPerByte = 64 << 20, 4
	file := b.parts[name]
	if file == nil {
		return nil
	}
	if file.UncompressedSize64 > largest {
		return fmt.Errorf("the workbook's part %q is past the limit of %s", name, memory.Format(largest))
	}
	if err := memory.Check(reading, bytesPerByte*int64(file.UncompressedSize64)); err != nil {
		return err
	}
	r, err := file.Open()
	if err == nil {
		err = errors.Join(xml.NewDecoder(r).Decode(into), r.Close())
	}
	if err != nil {
		return damaged(err)
	}
	return nil
}

const reading = "reading the workbook"

func (b *Book) relationships(part string) ([]relationship, error) {
	var list struct {
		Items []relationship `xml:"Relationship"`
	}
	err := decode(b, path.Join(path.Dir(part), "_rels", path.Base(part)+".rels"), &list)
	for i := range list.Items {
		list.Items[i].Target = partName(path.Dir(part), list.Items[i].Target)
	}
	return list.Items, err
}

// scan streams one of the large parts.
func (b *Book) scan(name string, read func(*scanner) error) error {
	if b.parts[name] == nil {
		return damaged(fmt.Errorf("it lacks %q", name))
	}
	r, err := b.parts[name].Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = r.Close() }()
	s := newScanner(r)
	if err := read(s); err != nil {
		return err
	}
	for s.next() { // The checksum is at the end.
	}
	if s.pieces.Err() != nil {
		return s.err()
	}
	return nil
}

func (b *Book) readStrings(name string) error {
	if b.parts[name] == nil {
		return nil
	}
	const bytesPerByte = 2
	if err := memory.Check(reading, bytesPerByte*int64(b.parts[name].UncompressedSize64)); err != nil {
		return err
	}
	return b.scan(name, func(s *scanner) error {
		for s.next() {
			if s.is("si") && s.opens {
				b.strings = append(b.strings, s.richText())
			}
		}
		return nil
	})
}

func (b *Book) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	err := decode(b, name, &styles)
	custom := map[int]Kind{}
	for _, f := range styles.Formats {
		custom[f.ID] = formatKind(f.Code)
	}
	for _, style := range styles.Cells {
		b.kinds = append(b.kinds, cmp.Or(custom[style.ID], builtinKind(style.ID)))
	}
	return err
}

// Sheet returns the sheet of a name, in any letter case, or nil.
func (b *Book) Sheet(name string) *Sheet {
	if i := slices.IndexFunc(b.Sheets, func(s *Sheet) bool { return strings.EqualFold(strings.TrimSpace(s.Name), strings.TrimSpace(name)) }); i >= 0 {
		return b.Sheets[i]
	}
	return nil
}

// Names returns the named ranges, and the tables without their rows of totals.
func (b *Book) Names() ([]Name, error) {
	names, seen := slices.Clone(b.names), map[string]bool{}
	for _, sheet := range b.Sheets {
		related, err := b.relationships(sheet.part)
		if err != nil {
			return nil, err
		}
		for _, r := range related {
			if path.Base(r.Type) != "table" || seen[r.Target] {
				continue
			}
			var table struct {
				Name   string `xml:"displayName,attr"`
				Cells  string `xml:"ref,attr"`
				Totals int    `xml:"totalsRowCount,attr"`
			}
			if err := decode(b, r.Target, &table); err != nil {
				return nil, err
			}
			area, ok := ParseArea(table.Cells)
			if seen[r.Target] = true; ok {
				area.Last.Row -= table.Totals
				names = append(names, Name{Name: table.Name, Sheet: sheet, Area: area})
			}
		}
	}
	return names, nil
}
