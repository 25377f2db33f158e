package main

import (
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// measuringPage loads the reports in frames of set widths, and writes down how they are laid out.
const measuringPage = `<!DOCTYPE html><body>%s<pre id="result"></pre><script>
onload = () => result.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect(), width = page.documentElement.clientWidth;
  return {
    page: frame.getAttribute("src"), width: +frame.width, overflow: page.documentElement.scrollWidth - width, text: page.body.innerText,
    cutOff: all("h1, h2, p, dd, li, svg, .scroll").filter(e => box(e).left < 0 || box(e).right > width).length,
    charts: all("svg").filter(svg => box(svg).width > 250 && svg.querySelector("path")).length,
    leastLabel: Math.min(...all("svg text").map(label => box(label).height)),
    firstTableScrolls: all(".scroll")[0].scrollWidth > all(".scroll")[0].clientWidth,
  };
}));
</script>`

type layout struct {
	Page, Text                      string
	Width, Overflow, CutOff, Charts int
	LeastLabel                      float64
	FirstTableScrolls               bool
}

func TestPagesFitAPhoneAndADesktop(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CVXGO_REQUIRE_BROWSER") == "" {
		t.Skip("there is no chromium on PATH")
	} else if err != nil {
		t.Fatal(err)
	}
	t.Parallel()
	dir, frames := t.TempDir(), ""
	wanted := map[string][]string{
		"plan":     {"today's money", "Do now", "Where spending comes from", "Each account's balance"},
		"simulate": {"today's money", "Spending in a bad life", "Chance of missing the essentials", "Balances by age"},
	}
	for command, flags := range map[string][]string{"plan": nil, "simulate": {"--paths", "2", "--set", "K=6"}} {
		args := []string{"merton", command, "../../examples/households/couple.cvx", "--report", filepath.Join(dir, command+".html")}
		if out, err := exec.CommandContext(t.Context(), "cvxgo", append(args, flags...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		for _, width := range []int{375, 1280} {
			frames += fmt.Sprintf(`<iframe src="%s.html" width="%d" height="800"></iframe>`, command, width)
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "index.html"), fmt.Appendf(nil, measuringPage, frames), 0o600); err != nil {
		t.Fatal(err)
	}
	layouts := measure(t, browser, dir)
	if len(layouts) != 4 {
		t.Fatalf("%d pages were measured, want 4", len(layouts))
	}
	for _, l := range layouts {
		lacks := slices.DeleteFunc(slices.Clone(wanted[strings.TrimSuffix(l.Page, ".html")]), func(text string) bool { return strings.Contains(l.Text, text) })
		if l.Text = ""; l.Overflow > 0 || l.CutOff > 0 || l.Charts < 5 || l.LeastLabel < 9 || l.FirstTableScrolls || len(lacks) > 0 {
			t.Errorf("the layout is %+v, and the text lacks %q", l, lacks)
		}
	}
}

// measure serves the folder, since a page from a file may not look into its frames.
func measure(t *testing.T, browser, dir string) (layouts []layout) {
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	defer server.Close()
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--hide-scrollbars", "--user-data-dir=" + t.TempDir(), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // Chromium does not start as root with one.
	}
	dom, err := exec.CommandContext(t.Context(), browser, append(flags, server.URL)...).Output()
	result := regexp.MustCompile(`(?s)<pre id="result">(.+?)</pre>`).FindSubmatch(dom)
	if err != nil || result == nil {
		t.Fatalf("the browser gave no result: %v\n%s", err, dom)
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(result[1]))), &layouts); err != nil {
		t.Fatal(err)
	}
	return layouts
}
