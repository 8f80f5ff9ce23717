import { randomBytes } from 'node:crypto'
import { type Batch, type EventLog, type OutgoingRecord, partitionKey, type Reader } from '@weir/log'
import { eventually, testContext } from '@weir/testkit'

export const unique = (prefix = 't') => `${prefix}_${randomBytes(5).toString('hex')}`

export const record = (topic: string, key: string | null, value: string): OutgoingRecord => ({
  topic,
  key,
  value: Buffer.from(value),
})

export const numbered = (topic: string, count: number, prefix = '') =>
  Array.from({ length: count }, (_, i) => record(topic, `k${i % 50}`, `${prefix}${i}`))

export const take = (reader: Reader, options = {}) =>
  reader.take({ recordsMax: 100_000, lingerMs: 0, waitMs: 200, signal: new AbortController().signal, ...options })

export const recordsOf = (batch: Batch) => batch.flatMap((slice) => slice.records)
export const valuesOf = (batch: Batch) => recordsOf(batch).map(({ value }) => String(value))

/** A reader whose sink is the map `stored`. */
export async function subscribe(log: EventLog, topics: string[], group = unique('g'), stored = new Map()) {
  return log.subscribe({ group, topics, resume: async () => stored })
}

/** Takes and acknowledges until `count` records have come. */
export async function drain(reader: Reader, count: number, options = {}) {
  const slices: Batch = []
  await eventually(
    async () => {
      const batch = await take(reader, options)
      slices.push(...batch)
      await reader.acknowledge(batch)
      return recordsOf(slices).length >= count
    },
    { intervalMs: 0 },
  )
  return slices
}

export const offsetsAfter = (batch: Batch) => new Map(batch.map((slice) => [partitionKey(slice), slice.next]))

/** A sink's store: values with their offsets, which refuses a batch that does not continue them. */
export function memoryStore() {
  const offsets = new Map<string, number>()
  const held: string[] = []
  async function write(batch: Batch) {
    if (batch.some((slice) => slice.from !== (offsets.get(partitionKey(slice)) ?? null))) return 'fenced'
    held.push(...valuesOf(batch))
    for (const [key, next] of offsetsAfter(batch)) offsets.set(key, next)
    return 'written'
  }
  return { offsets, held, write, resume: async () => offsets }
}

export const sinkOptions = (log: EventLog, group: string, topic: string) => ({
  ...testContext(),
  ...{ name: 'test', log, group, topics: [topic], recordsMax: 40, lingerMs: 5 },
})
