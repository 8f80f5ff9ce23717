import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api'
import { parseTraceParent } from '@opentelemetry/core'
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources'
import {
  BatchSpanProcessor,
  ParentBasedSampler,
  type SpanExporter,
  TraceIdRatioBasedSampler,
  TracerProvider,
} from '@opentelemetry/sdk-trace'
import { describeError } from '../errors.ts'
import type { Logger } from '../logger.ts'
import { sleep } from '../loop.ts'
import type { Tracer } from './context.ts'
import type { TraceSettings } from './settings.ts'

/** Past this, new spans are dropped, so a slow collector costs traces and never events. */
const QUEUED_SPANS_MAX = 4_096
const EXPORT_EVERY_MS = 1_000
const STOP_MAX_MS = 3_000

const KINDS = {
  server: SpanKind.SERVER,
  producer: SpanKind.PRODUCER,
  consumer: SpanKind.CONSUMER,
  internal: SpanKind.INTERNAL,
}

/** The SDK drops spans without a word. This logs the start and the end of an outage. */
async function openExporter({ url, protocol }: TraceSettings, logger: Logger): Promise<SpanExporter> {
  const { OTLPTraceExporter } =
    protocol === 'http/json'
      ? await import('@opentelemetry/exporter-trace-otlp-http')
      : await import('@opentelemetry/exporter-trace-otlp-proto')
  const exporter = new OTLPTraceExporter({ url })
  let failing = false
  return {
    shutdown: () => exporter.shutdown(),
    export: (spans, done) =>
      exporter.export(spans, (result) => {
        if (result.error && !failing) logger.warn(`traces are being dropped: ${describeError(result.error)}`)
        if (!result.error && failing) logger.info('traces are reaching the collector again')
        failing = result.error !== undefined
        done(result)
      }),
  }
}

/** Each service has a provider of its own, since under `up` several share a thread. */
export async function sdkTracer(service: string, settings: TraceSettings, logger: Logger): Promise<Tracer> {
  const root = new TraceIdRatioBasedSampler(settings.ratio)
  const provider = new TracerProvider({
    resource: defaultResource()
      .merge(detectResources({ detectors: [envDetector] }))
      .merge(resourceFromAttributes({ 'service.name': `weir-${service}` })),
    sampler: settings.followsParent ? new ParentBasedSampler({ root }) : root,
    spanProcessors: [
      new BatchSpanProcessor({
        exporter: await openExporter(settings, logger),
        maxQueueSize: QUEUED_SPANS_MAX,
        scheduledDelayMillis: EXPORT_EVERY_MS,
      }),
    ],
  })
  const tracer = provider.getTracer('weir')
  return {
    start(name, parent, { kind, attributes }) {
      const from = parent === undefined ? null : parseTraceParent(parent)
      const context = from ? trace.setSpanContext(ROOT_CONTEXT, { ...from, isRemote: true }) : ROOT_CONTEXT
      const span = tracer.startSpan(name, { kind: KINDS[kind], attributes }, context)
      const { traceId, spanId, traceFlags } = span.spanContext()
      return {
        traceparent: `00-${traceId}-${spanId}-0${traceFlags & 1}`,
        end(results, failure) {
          span.setAttributes(results)
          if (failure !== undefined) span.setStatus({ code: SpanStatusCode.ERROR }).setAttribute('error.type', failure)
          span.end()
        },
      }
    },
    async stop() {
      const over = new AbortController()
      // The exporter has logged any failure.
      await Promise.race([provider.shutdown().catch(() => {}), sleep(STOP_MAX_MS, over.signal)])
      over.abort()
    },
  }
}
