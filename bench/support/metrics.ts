export interface Sample {
  name: string
  labels: string
  value: number
}

export async function scrape(url: string): Promise<Sample[]> {
  const text = await (await fetch(`${url}/metrics`)).text()
  return [...text.matchAll(/^(\w+)(\{.*\})? (\S+)$/gm)].map(([, name = '', labels = '', value]) => ({
    name,
    labels,
    value: Number(value),
  }))
}

function valuesOf(samples: readonly Sample[], name: string, labels: string[]): number[] {
  const own = samples.filter((sample) => sample.name === name && labels.every((label) => sample.labels.includes(label)))
  return own.map(({ value }) => value)
}

/** The sum of a metric's samples whose labels contain each of these texts. */
export function total(samples: readonly Sample[], name: string, ...labels: string[]): number {
  return valuesOf(samples, name, labels).reduce((sum, value) => sum + value, 0)
}

/** The highest of those samples. A missing metric is an error, since it would read as no backlog. */
export function highest(samples: readonly Sample[], name: string, ...labels: string[]): number {
  const values = valuesOf(samples, name, labels)
  if (values.length === 0) throw new Error(`there is no metric ${name}`)
  return Math.max(...values)
}
