import type { CalibrationBin, OperatingPoint } from './metrics.ts'

const SIDE = 300
const CURVE_POINTS_MAX = 600
const TICKS = [0, 0.25, 0.5, 0.75, 1]

export function escapeHtml(text: string | number): string {
  return String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

const x = (share: number): string => (share * SIDE).toFixed(1)
const y = (share: number): string => x(1 - share)

function dot(across: number, up: number, title: string): string {
  return `<circle cx="${x(across)}" cy="${y(up)}" r="4.5"><title>${escapeHtml(title)}</title></circle>`
}

function line(style: string, points: readonly (readonly [number, number])[]): string {
  return `<polyline class="${style}" points="${points.map(([across, up]) => `${x(across)},${y(up)}`).join(' ')}"/>`
}

/** A square with both axes from 0 to 1. */
function frame(title: string, across: string, up: string, marks: string): string {
  const grid = TICKS.map(
    (tick) => `<path class="grid" d="M0 ${y(tick)}H${SIDE}M${x(tick)} 0V${SIDE}"/>
      <text x="${x(tick)}" y="${SIDE + 18}" text-anchor="middle">${tick}</text>
      <text x="-8" y="${y(tick)}" dy="4" text-anchor="end">${tick}</text>`,
  )
  return `<figure><h2>${title}</h2><svg viewBox="-58 -12 ${SIDE + 74} ${SIDE + 58}" role="img" aria-label="${title}">
    ${grid.join('')}${marks}
    <text x="${SIDE / 2}" y="${SIDE + 40}" text-anchor="middle">${across}</text>
    <text transform="translate(-44 ${SIDE / 2}) rotate(-90)" text-anchor="middle">${up}</text></svg></figure>`
}

export function precisionRecallPlot(
  points: readonly OperatingPoint[],
  chosen: { precision: number; recall: number },
): string {
  const steps = points.filter((point, at) => point.recall !== points[at - 1]?.recall)
  const stride = Math.ceil(steps.length / CURVE_POINTS_MAX)
  const drawn = steps.filter((_, at) => at % stride === 0 || at === steps.length - 1)
  const curve = line(
    'curve',
    drawn.map((point) => [point.recall, point.precision]),
  )
  const marks = curve + dot(chosen.recall, chosen.precision, 'The chosen threshold')
  return frame('Precision and recall', 'Recall', 'Precision', marks)
}

export function calibrationPlot(bins: readonly CalibrationBin[]): string {
  const ideal = line(
    'ideal',
    TICKS.map((tick) => [tick, tick]),
  )
  const curve = line(
    'curve',
    bins.map((bin) => [bin.predicted, bin.observed]),
  )
  const dots = bins.map((bin) => dot(bin.predicted, bin.observed, `${bin.rows} orders`))
  return frame('Calibration', 'Mean probability', 'Share that was fraud', ideal + curve + dots.join(''))
}
