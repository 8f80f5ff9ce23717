export type Figures = Record<string, number>

/** A figure whose name has this prefix is reported among the ratios. */
export const RATIO = 'ratio_'

const ROUNDS = 3

export function quantile(values: ArrayLike<number>, share: number): number {
  if (values.length === 0) throw new Error('nothing was measured')
  return Float64Array.from(values).sort()[Math.ceil(share * values.length) - 1] as number
}

/**
 * Runs the variants in turn, for several rounds. Gives each figure's median as `<variant>_<figure>`, with its `_min`
 * and `_max`.
 */
export async function measureInRounds(
  variants: Record<string, () => Promise<Figures>>,
  rounds = ROUNDS,
): Promise<Figures> {
  const samples = new Map<string, number[]>()
  for (let round = 1; round <= rounds; round++) {
    for (const [name, run] of Object.entries(variants)) {
      const figures = await run()
      console.error(`round ${round}, ${name}: ${JSON.stringify(figures)}`)
      for (const [figure, value] of Object.entries(figures)) {
        samples.set(`${name}_${figure}`, [...(samples.get(`${name}_${figure}`) ?? []), value])
      }
    }
  }
  return Object.fromEntries(
    [...samples].flatMap(([name, values]) => [
      [name, quantile(values, 0.5)],
      [`${name}_min`, Math.min(...values)],
      [`${name}_max`, Math.max(...values)],
    ]),
  )
}

export function ratio(figures: Figures, dividend: string, divisor: string): number {
  return (figures[dividend] as number) / (figures[divisor] as number)
}

export async function seconds(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now()
  await work()
  return (performance.now() - startMs) / 1000
}
