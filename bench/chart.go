package main

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// chart draws each contest's lead as a bar on a logarithmic axis, with a tick at its target.
func chart(outcomes []outcome) string {
	const left, top, decade, decades, step, width = 290, 56, 90, 5, 24, 940
	x := func(ratio float64) float64 { return left + decade*min(math.Log10(ratio), decades) }
	bottom := top + step*len(outcomes)
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13" fill="#1f2933">
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="%d" y="22" font-size="15" font-weight="bold">Times faster than the fastest peer</text>
<text x="%[3]d" y="40" fill="#616e7c">Black ticks mark the targets; an orange bar misses its target.</text>
`, width, bottom+30, left)
	for power := range decades + 1 {
		ratio := math.Pow10(power)
		fmt.Fprintf(&svg, `<path d="M%.0f %dV%d" stroke="#e4e7eb"/><text x="%.0[1]f" y="%[4]d" text-anchor="middle" fill="#616e7c">%.0f×</text>`+"\n",
			x(ratio), top-4, bottom, bottom+18, ratio)
	}
	for i, o := range outcomes {
		y, colour, end := top+step*i, "#2b6cb0", x(o.ratio())
		if o.ratio() < o.target {
			colour = "#dd6b20"
		}
		plain := func(text string) string { return html.EscapeString(strings.ReplaceAll(text, "`", "")) }
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="end">%s</text>`, left-12, y+13, plain(o.name))
		fmt.Fprintf(&svg, `<rect x="%.1f" y="%d" width="%.1f" height="16" fill="%s"/>`, min(left, end), y, math.Abs(end-left), colour)
		fmt.Fprintf(&svg, `<path d="M%.1f %dv20" stroke="#000" stroke-width="2"/>`, x(o.target), y-2)
		fmt.Fprintf(&svg, `<text x="%.1f" y="%d">%s %s</text>`+"\n", max(end, x(o.target))+8, y+13, o.lead(), plain(o.fastestPeer().name))
	}
	return svg.String() + "</svg>\n"
}
