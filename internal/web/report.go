package web

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"

	"github.com/holespan/holespan/internal/web/picture"
)

// CheckReportPath finds, before the work is done, that a report could not be saved at path or would replace one of the
// files that it is made from.
func CheckReportPath(path string, inputs ...string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	existing, _ := os.Stat(path)
	if path == "" || (existing != nil && existing.IsDir()) {
		return fmt.Errorf("cannot write to %q: name a file, such as %s", path, filepath.Join(path, "report.html"))
	}
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, existing) {
			return fmt.Errorf("the report would replace its own input, %s: choose another --output", input)
		}
	}
	return nil
}

// SaveReport writes the report to a file, and returns its size.
func SaveReport(path string, p *picture.Picture) (int, error) {
	var page bytes.Buffer
	if err := WriteReport(&page, p); err != nil {
		return 0, err
	}
	return page.Len(), os.WriteFile(path, page.Bytes(), 0o666)
}

// WriteReport writes the picture as one HTML page that needs no network.
func WriteReport(w io.Writer, p *picture.Picture) error {
	page, err := template.New("report").Parse(bundle("report.html"))
	if err != nil {
		return err
	}
	script, style := bundle(sharedScripts...)+bundle("report.js"), bundle(sharedStyles...)
	return page.Execute(w, struct {
		Picture         *picture.Picture
		Policy, Licence string
		Icon            template.URL
		Script          template.JS
		Style           template.CSS
	}{
		Picture: p,
		Policy:  fmt.Sprintf("%s; img-src data:; script-src %s; style-src %s", basePolicy, hashSource(script), hashSource(style)),
		Licence: bundle("d3.LICENSE"),
		Icon:    template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(bundle("icon.svg")))),
		Script:  template.JS(script),
		Style:   template.CSS(style),
	})
}

// hashSource returns the term of a content security policy that allows this inline text and no other.
func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
