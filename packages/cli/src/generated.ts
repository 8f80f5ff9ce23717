import { type Stream, streamNamed } from '@weir/contracts'
import type { GeneratedEvent } from '@weir/generator'
import type { IngestClient } from '@weir/importer'

const BATCH_EVENTS = 4_000

export interface Sent {
  accepted: number
  rejected: number
}

export function* inBatches(events: Iterable<GeneratedEvent>, size = BATCH_EVENTS): Iterable<GeneratedEvent[]> {
  let batch: GeneratedEvent[] = []
  for (const event of events) {
    if (batch.push(event) < size) continue
    yield batch
    batch = []
  }
  if (batch.length > 0) yield batch
}

/** Sends generated events to ingest, a request for each stream, and adds the outcome to `sent`. */
export async function sendGenerated(client: IngestClient, events: GeneratedEvent[], sent: Sent): Promise<void> {
  const requests = [...Map.groupBy(events, (event) => event.stream)].map(async ([name, own]) => {
    const lines = own.map(({ event }) => JSON.stringify(event))
    const reply = await client.send(streamNamed(name) as Stream, lines)
    sent.accepted += reply.accepted
    sent.rejected += reply.rejected
  })
  await Promise.all(requests)
}
