import swagger, { type StaticDocumentSpec } from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import { DEAD_LETTERS_TOPIC, IMPORTS_TOPIC, type Stream } from '@weir/contracts'
import type { EventLog, Wire } from '@weir/log'
import type { Service, ServiceContext } from '@weir/runtime'
import type { FastifyInstance } from 'fastify'
import { Admission } from './admission.ts'
import { allowAnyOrigin, answerPreflight } from './cors.ts'
import { type Door, openIntake } from './intake.ts'
import { judgeEvents, judgeImports, judgeLetters } from './judge.ts'
import { LogHealth } from './log-health.ts'
import { ingestMetrics } from './metrics.ts'
import { openApiOf } from './openapi.ts'

const WELCOME = { message: 'Welcome to Financial/Insurance Data Ingestor API!' }
const BROWSER_ROUTE = '/collect'
const LETTERS = { route: '/dead-letters', message: 'Dead letters kept' }
const IMPORTS = { route: '/imports', message: 'Import recorded' }
/** More than one process can answer, so that by default only memory limits the rate. */
const REQUESTS_PER_SECOND_MAX = 100_000

export interface IngestParts extends ServiceContext {
  log: EventLog
  wire: Wire
  streams: readonly Stream[]
  /** For all clients of this copy together. */
  requestsPerSecondMax?: number | undefined
}

/** Takes events over HTTP, and answers once the log has them. */
export async function startIngest(parts: IngestParts): Promise<Service> {
  const { log, wire, streams, logger } = parts
  await log.ensureTopics([...streams.map(({ topic }) => topic), DEAD_LETTERS_TOPIC, IMPORTS_TOPIC])
  const admission = new Admission(parts.requestsPerSecondMax ?? REQUESTS_PER_SECOND_MAX)
  const metrics = ingestMetrics(parts.metrics, streams, () => admission.heldBytes)
  const health = new LogHealth(log)
  const handlerOf = openIntake({ log, logger, admission, metrics, health })

  const eventDoor = (stream: Stream): Door => ({
    message: stream.message,
    judge(pieces, importId) {
      const verdict = judgeEvents(wire, stream, pieces, importId)
      const count = (): void => {
        metrics.accepted(stream.name, verdict.accepted)
        if (verdict.rejected > 0) metrics.refused(stream.name, verdict.rejected)
      }
      return { verdict, count }
    },
  })

  const letterDoor: Door = {
    message: LETTERS.message,
    judge(pieces, importId) {
      const counts = new Map<string, number>()
      const count = (): void => {
        for (const [stream, letters] of counts) metrics.refused(stream, letters)
      }
      return { verdict: judgeLetters(streams, pieces, counts, importId), count }
    },
  }

  const importDoor: Door = {
    message: IMPORTS.message,
    judge: (pieces) => ({ verdict: judgeImports(streams, pieces), count: () => {} }),
  }

  async function doors(app: FastifyInstance): Promise<void> {
    // The handlers read the body themselves, to count its bytes as they come and to keep its numbers exact.
    app.removeAllContentTypeParsers()
    app.addContentTypeParser('*', (_request, _body, done) => done(null))
    for (const stream of streams) {
      const onRequest = stream.route === BROWSER_ROUTE ? [allowAnyOrigin] : []
      app.post(stream.route, { onRequest }, handlerOf(eventDoor(stream)))
    }
    app.options(BROWSER_ROUTE, { onRequest: allowAnyOrigin }, answerPreflight)
    app.post(LETTERS.route, handlerOf(letterDoor))
    app.post(IMPORTS.route, handlerOf(importDoor))
  }

  return {
    async routes(app) {
      const document = openApiOf(streams, LETTERS, IMPORTS)
      app.get('/', async () => WELCOME)
      app.get('/streams', async () => streams)
      app.get('/openapi.json', async () => document)
      await app.register(doors)
      await app.register(swagger, { mode: 'static', specification: { document } as unknown as StaticDocumentSpec })
      await app.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'Weir ingest' } })
    },
    problem: () => health.problem(),
    // Every request waits for its own write, and the host waits for every request.
    stop: async () => {},
  }
}
