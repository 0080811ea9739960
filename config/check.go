package config

import (
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/holespan/holespan/connector"
)

var placeholder = regexp.MustCompile(`^\$\{\w+\}$`)

func (r *reader) checkNeo4j(settings Neo4j) {
	for _, v := range []struct{ key, text string }{
		{"uri", settings.URI}, {"username", settings.Username}, {"password", settings.Password.Reveal()}, {"database", settings.Database},
	} {
		if path := "neo4j." + v.key; r.origins[path] == "" && placeholder.MatchString(v.text) {
			r.fail(path, "variables are not expanded: remove the key and set NEO4J_%s", strings.ToUpper(v.key))
			return
		}
	}
	if err := (connector.Options{URI: settings.URI}).Validate(); err != nil {
		r.fail("neo4j.uri", "%v", err)
	} else if err := (connector.Options{URI: settings.URI, CAFile: settings.CAFile}).Validate(); err != nil {
		r.fail("neo4j.ca_file", "%v", err)
	} else if strings.Contains(settings.URI, "+ssc://") {
		r.warn("neo4j.uri", "+ssc accepts any certificate; use +s with ca_file to verify the server")
	}
}

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

func (r *reader) checkServer(server Server) {
	if _, port, err := net.SplitHostPort(server.Listen); err != nil || !isPort(port) {
		r.fail("server.listen", "%q is not a host and port, such as 127.0.0.1:8080", server.Listen)
	}
	if server.TLSCert != "" && server.TLSKey == "" {
		r.fail("server.tls_cert", "needs tls_key")
	} else if server.TLSCert == "" && server.TLSKey != "" {
		r.fail("server.tls_key", "needs tls_cert")
	}
	if !server.Webhook.URL.IsSet() {
		if r.has("server.webhook") {
			r.warn("server.webhook", "nothing is sent without url or HOLESPAN_WEBHOOK_URL")
		}
		return
	}
	address, err := url.Parse(server.Webhook.URL.Reveal())
	if err != nil || (address.Scheme != "http" && address.Scheme != "https") || address.Host == "" {
		r.fail("server.webhook.url", "expected an address that starts with http:// or https://")
	}
}
