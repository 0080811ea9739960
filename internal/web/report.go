package web

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"

	"github.com/holespan/holespan/internal/web/picture"
)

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
