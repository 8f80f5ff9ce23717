import type { Stream } from '@weir/contracts'
import { Counter, Gauge, Histogram, type Registry } from '@weir/runtime'

const STATUSES = [200, 207, 413, 422, 429, 500, 503]
const LATENCY_BUCKETS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]

export interface IngestMetrics {
  accepted(stream: string, count: number): void
  refused(stream: string, count: number): void
  replied(status: number, seconds: number): void
}

/** Adds up in a plain map between scrapes: prom-client hashes its labels on every call, which shows in a profile. */
function tally<Key extends string | number>(
  registry: Registry,
  about: { name: string; help: string; label: string },
  keys: readonly Key[],
): (key: Key, count: number) => void {
  const counts = new Map(keys.map((key) => [key, 0]))
  const counter: Counter = new Counter({
    name: about.name,
    help: about.help,
    labelNames: [about.label],
    registers: [registry],
    collect() {
      for (const [key, count] of counts) {
        counter.inc({ [about.label]: key }, count)
        counts.set(key, 0)
      }
    },
  })
  return (key, count) => void counts.set(key, (counts.get(key) ?? 0) + count)
}

export function ingestMetrics(registry: Registry, streams: readonly Stream[], heldBytes: () => number): IngestMetrics {
  const byStream = (name: string, help: string): IngestMetrics['accepted'] =>
    tally(
      registry,
      { name, help, label: 'stream' },
      streams.map((stream) => stream.name),
    )
  const requests = tally(
    registry,
    { name: 'weir_ingest_requests_total', help: 'Replies to posted events, by HTTP status', label: 'status' },
    STATUSES,
  )
  const latency = new Histogram({
    name: 'weir_ingest_request_duration_seconds',
    help: "From a request's headers to its reply, which waits for the log",
    buckets: LATENCY_BUCKETS_SECONDS,
    registers: [registry],
  })
  const held: Gauge = new Gauge({
    name: 'weir_ingest_held_bytes',
    help: 'Memory held for requests that have no reply yet',
    registers: [registry],
    collect: () => held.set(heldBytes()),
  })
  return {
    accepted: byStream('weir_ingest_accepted_total', 'Events that the log has acknowledged'),
    refused: byStream('weir_ingest_refused_total', 'Events that were refused and kept as dead letters'),
    replied(status, seconds) {
      requests(status, 1)
      latency.observe(seconds)
    },
  }
}
