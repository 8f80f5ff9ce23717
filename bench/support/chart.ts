import type { Figures } from './measure.ts'

const WIDTH = 640
const LABEL_WIDTH = 120
const VALUE_WIDTH = 60
const ROW_HEIGHT = 28

/** A bar for each ratio, with a line where Weir and its peer are equal. */
export function ratioChart(ratios: Figures): string {
  const rows = Object.entries(ratios)
  const unit = (WIDTH - LABEL_WIDTH - VALUE_WIDTH) / Math.max(1, ...Object.values(ratios))
  const bottom = (rows.length + 1) * ROW_HEIGHT
  const equal = Math.round(LABEL_WIDTH + unit)
  const bars = rows.map(([name, ratio], index) => {
    const [y, width] = [(index + 1) * ROW_HEIGHT, Math.round(ratio * unit)]
    return `<text x="${LABEL_WIDTH - 8}" y="${y + 15}" text-anchor="end">${name}</text>
<rect x="${LABEL_WIDTH}" y="${y}" width="${width}" height="20" fill="#2f7fb8"/>
<text x="${Math.max(equal, LABEL_WIDTH + width) + 6}" y="${y + 15}">${ratio.toFixed(1)}×</text>`
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 8}" font-family="sans-serif" font-size="13">
<title>How many times better than its peer Weir is. For scale_out, the peer is one silver worker.</title>
<rect width="100%" height="100%" fill="white"/>
${bars.join('\n')}
<line x1="${equal}" x2="${equal}" y1="20" y2="${bottom}" stroke="black" stroke-dasharray="3"/>
<text x="${equal}" y="14" text-anchor="middle">peer</text>
</svg>
`
}
