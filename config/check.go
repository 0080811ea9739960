package config

import (
	"net"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/holespan/holespan/internal/spell"
)

var (
	schemes     = []string{"neo4j", "neo4j+s", "neo4j+ssc", "bolt", "bolt+s", "bolt+ssc", "bolt+unix"}
	placeholder = regexp.MustCompile(`^\$\{\w+\}$`)
)

// checkNeo4j never quotes the URI, in case it holds a password.
func (r *reader) checkNeo4j(settings Neo4j) {
	const path = "neo4j.uri"
	scheme, _, hasScheme := strings.Cut(settings.URI, "://")
	address, err := url.Parse(settings.URI)
	switch {
	case strings.Contains(settings.URI, "@"):
		r.fail(path, "the address holds a login, which Neo4j ignores: use NEO4J_USERNAME and NEO4J_PASSWORD instead")
	case placeholder.MatchString(settings.URI):
		r.fail(path, "variables are not expanded: remove the key and set NEO4J_URI")
	case !hasScheme:
		r.fail(path, "the address needs a scheme, as in neo4j://localhost:7687")
	case scheme == "http" || scheme == "https":
		r.fail(path, "this is the address of the web browser; holespan needs the Bolt one, as in neo4j://localhost:7687")
	case !slices.Contains(schemes, scheme):
		r.fail(path, "unknown scheme %q: %s", scheme, spell.Hint(scheme, schemes))
	case err != nil || (address.Hostname() == "" && scheme != "bolt+unix") || (address.Port() != "" && !isPort(address.Port())):
		r.fail(path, "expected a host and port, as in %s://localhost:7687", scheme)
	case settings.CAFile != "" && !strings.HasSuffix(scheme, "+s"):
		r.fail("neo4j.ca_file", "the scheme %s checks no certificate: use neo4j+s or bolt+s", scheme)
	case strings.HasSuffix(scheme, "+ssc"):
		r.warn(path, "%s accepts any certificate; use +s with ca_file to verify the server", scheme)
	}
	if r.origins["neo4j.password"] == "" && placeholder.MatchString(settings.Password.Reveal()) {
		r.fail("neo4j.password", "variables are not expanded: remove the key and set NEO4J_PASSWORD")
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
