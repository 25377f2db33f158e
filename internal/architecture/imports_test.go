// Package architecture_test holds the code to docs/architecture.md.
package architecture_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/cvxgo/cvxgo/"

var repository = os.DirFS("../..")

// graph has the imports of each of our packages, on all platforms and without tests.
// Ours are named by their folders.
type graph map[string][]string

func readGraph(t *testing.T) graph {
	t.Helper()
	g := graph{}
	eachFile(t, func(name string, file *ast.File) {
		imports := g[path.Dir(name)]
		for _, spec := range file.Imports {
			imports = append(imports, strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), module))
		}
		g[path.Dir(name)] = imports
	})
	return g
}

// eachFile visits the source without its tests.
func eachFile(t *testing.T, visit func(name string, file *ast.File)) {
	t.Helper()
	err := fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && name[0] == '.' {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		src, err := fs.ReadFile(repository, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, src, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		visit(name, file)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// reach returns what a package imports, directly or by way of those that pass.
func (g graph) reach(from string, passes func(string) bool) []string {
	seen := map[string]bool{}
	for pending := slices.Clone(g[from]); len(pending) > 0; pending = pending[1:] {
		if next := pending[0]; !seen[next] {
			if seen[next] = true; passes(next) {
				pending = append(pending, g[next]...)
			}
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

func under(name string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(name+"/", folder+"/") })
}

// table gives, for each folder with a row, the folders that it may import.
type table map[string][]string

func readTable(t *testing.T) table {
	t.Helper()
	page, err := fs.ReadFile(repository, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := table{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z/]+)` \\|.*\\|(.*)\\|").FindAllStringSubmatch(string(page), -1) {
		rows[row[1]] = append(regexp.MustCompile("[a-z/]+").FindAllString(row[2], -1), row[1])
	}
	return rows
}

// rowOf returns the nearest folder that has a row, or ".".
func (rows table) rowOf(name string) string {
	for rows[name] == nil && name != "." {
		name = path.Dir(name)
	}
	return name
}

func TestImportsFollowTheTable(t *testing.T) {
	g, rows := readGraph(t), readTable(t)
	isHelper := func(name string) bool { return under(name, "internal") && rows.rowOf(name) == "." }
	for name := range g {
		row := rows.rowOf(name)
		if row == "." {
			if !under(name, "cmd", "internal", "bench", "examples") {
				t.Errorf("%s is in no folder of the table", name)
			}
			continue
		}
		for _, imported := range g.reach(name, isHelper) {
			if _, ours := g[imported]; ours && !isHelper(imported) && !slices.Contains(rows[row], rows.rowOf(imported)) {
				t.Errorf("%s may not import %s", name, imported)
			}
		}
	}
}

func TestLibrariesStayLight(t *testing.T) {
	g := readGraph(t)
	for name, allowed := range map[string][]string{
		"solver": {"golang.org/x/sys"},
		"dsl":    {"golang.org/x/sys", "gonum.org/v1/gonum"},
	} {
		all := g.reach(name, func(string) bool { return true })
		if !slices.Contains(all, "golang.org/x/sys/cpu") {
			t.Errorf("the imports of %s were not followed down to the kernels: %v", name, all)
		}
		for _, imported := range all {
			host, _, _ := strings.Cut(imported, "/")
			if strings.Contains(host, ".") && !under(imported, allowed...) || under(imported, "html", "net") {
				t.Errorf("importing %s pulls in %s", name, imported)
			}
		}
	}
}

func TestTheCoreImportsNothingAboveIt(t *testing.T) {
	for name, imports := range readGraph(t) {
		for _, imported := range imports {
			if under(name, "internal") && under(imported, "dsl", "models", "cmd") ||
				name == "internal/problem/diagnose" && imported == "internal/problem/solve" {
				t.Errorf("%s may not import %s", name, imported)
			}
		}
	}
}

// An init that assigns to a function variable, or to anything in another package, hides an import.
func TestNoInitSetsAFunctionVariable(t *testing.T) {
	variables, assigned := map[string]bool{}, map[string]string{}
	eachFile(t, func(name string, file *ast.File) {
		for _, spec := range file.Imports {
			variables[name+":"+path.Base(strings.Trim(spec.Path.Value, `"`))] = true
		}
		for _, decl := range file.Decls {
			f, isFunc := decl.(*ast.FuncDecl)
			if isFunc && f.Name.Name != "init" {
				continue
			}
			for node := range ast.Preorder(decl) {
				if spec, ok := node.(*ast.ValueSpec); ok && !isFunc && mayBeFunction(spec) {
					for _, id := range spec.Names {
						variables[path.Dir(name)+":"+id.Name] = true
					}
				}
				if assignment, ok := node.(*ast.AssignStmt); ok && isFunc && assignment.Tok == token.ASSIGN {
					for _, target := range assignment.Lhs {
						if owner, _, selects := strings.Cut(types.ExprString(target), "."); selects {
							assigned[name+":"+owner] = name
						} else {
							assigned[path.Dir(name)+":"+owner] = name
						}
					}
				}
			}
		}
	})
	for target, name := range assigned {
		if variables[target] {
			t.Errorf("an init in %s sets %s", name, target)
		}
	}
}

// mayBeFunction goes by the syntax, where a name may stand for a function or its type.
func mayBeFunction(spec *ast.ValueSpec) bool {
	return slices.ContainsFunc(append([]ast.Expr{spec.Type}, spec.Values...), func(e ast.Expr) bool {
		switch e := e.(type) {
		case *ast.FuncType, *ast.FuncLit, *ast.SelectorExpr:
			return true
		case *ast.Ident:
			return types.Universe.Lookup(e.Name) == nil
		}
		return false
	})
}
