import { describeError } from '../errors.ts'
import type { Logger } from '../logger.ts'
import { type Environment, Variables } from '../variables.ts'
import type { Tracer } from './context.ts'

const PROTOCOLS = ['http/protobuf', 'http/json'] as const
const SAMPLERS = ['always_on', 'always_off', 'traceidratio'].flatMap((name) => [name, `parentbased_${name}`])

export interface TraceSettings {
  url: string
  protocol: (typeof PROTOCOLS)[number]
  /** The share of traces that are kept. */
  ratio: number
  /** Whether a caller's own choice to sample, or not to, stands. */
  followsParent: boolean
}

function readSettings(read: Variables): TraceSettings | undefined {
  if (read.flag('OTEL_SDK_DISABLED')) return undefined
  const base = read.url('OTEL_EXPORTER_OTLP_ENDPOINT', 'http', 'https')
  const url = read.url('OTEL_EXPORTER_OTLP_TRACES_ENDPOINT', 'http', 'https') ?? (base && `${base}/v1/traces`)
  if (url === undefined) return undefined
  const sampler = read.choice('OTEL_TRACES_SAMPLER', SAMPLERS) ?? 'parentbased_always_on'
  return {
    url,
    protocol: read.choice('OTEL_EXPORTER_OTLP_PROTOCOL', PROTOCOLS) ?? 'http/protobuf',
    ratio: sampler.endsWith('ratio')
      ? (read.number('OTEL_TRACES_SAMPLER_ARG', 0, 1) ?? 1)
      : Number(sampler.endsWith('_on')),
    followsParent: sampler.startsWith('parentbased_'),
  }
}

/**
 * A service's tracer. Without an endpoint there is none, and the SDK is not loaded.
 * These variables are often set for a whole machine, so a value that Weir cannot use turns tracing off and no more.
 */
export async function openTracer(service: string, env: Environment, logger: Logger): Promise<Tracer | undefined> {
  let settings: TraceSettings | undefined
  try {
    settings = readSettings(new Variables(env))
  } catch (error) {
    logger.warn(`tracing is off: ${describeError(error)}`)
  }
  return settings && (await import('./sdk.ts')).sdkTracer(service, settings, logger)
}
