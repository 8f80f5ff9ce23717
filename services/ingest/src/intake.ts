import { describeProblems, IMPORT_ID_HEADER, IMPORT_ID_RULE, isImportId } from '@weir/contracts'
import { appendTraced, type EventLog, LogOverloadedError, LogUnavailableError } from '@weir/log'
import type { Logger } from '@weir/runtime'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Admission } from './admission.ts'
import { type EventError, emptyVerdict, type Verdict } from './judge.ts'
import { LIMITS } from './limits.ts'
import type { LogHealth } from './log-health.ts'
import type { IngestMetrics } from './metrics.ts'
import { discardBody, gunzipBody, isGzip, readBody } from './read-body.ts'
import { faultyPiece, type Piece, splitBody } from './split-body.ts'
import { TurnedAwayError } from './turned-away.ts'

const JSON_TYPE = 'application/json; charset=utf-8'
/** An outage fails every request, and one line now and then says so. */
const OUTAGE_LOG_INTERVAL_MS = 10_000

/** What one route makes of a body. */
export interface Door {
  /** Of a 200 reply. */
  message: string
  /** `count` is called once the log has acknowledged the verdict's records. */
  judge(pieces: Iterable<Piece>, importId: string | undefined): { verdict: Verdict; count(): void }
}

interface IntakeParts {
  log: EventLog
  logger: Logger
  admission: Admission
  metrics: IngestMetrics
  health: LogHealth
}

type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<string>

function statusOf({ accepted, rejected, errors, oversized }: Verdict): number {
  if (errors.length === 0) return 200
  if (accepted > 0) return 207
  return oversized > 0 && oversized === rejected ? 413 : 422
}

function refusalText({ accepted, rejected, errors }: Verdict): string {
  const first = describeProblems([errors[0] as EventError])
  const message =
    accepted > 0
      ? `${rejected} of ${accepted + rejected} events were refused`
      : `validation error: ${first}${errors.length > 1 ? ` (and ${errors.length - 1} more)` : ''}`
  return JSON.stringify({ message, accepted, rejected, errors })
}

function importIdIn(request: FastifyRequest): string | undefined {
  const id = request.headers[IMPORT_ID_HEADER]
  if (id === undefined || (typeof id === 'string' && isImportId(id))) return id
  throw new TurnedAwayError(400, `the header ${IMPORT_ID_HEADER} must be ${IMPORT_ID_RULE}`)
}

/** Makes the handler of each route that takes events: admit, read, judge, write to the log, and only then reply. */
export function openIntake({ log, logger, admission, metrics, health }: IntakeParts): (door: Door) => Handler {
  let outageLoggedMs = Number.NEGATIVE_INFINITY

  function failure(error: unknown, request: FastifyRequest): [status: number, message: string] {
    if (error instanceof TurnedAwayError) return [error.status, error.message]
    if (error instanceof LogOverloadedError) return [429, 'overloaded: too many events are waiting for the event log']
    if (error instanceof LogUnavailableError) {
      health.failed(error)
      if (performance.now() - outageLoggedMs > OUTAGE_LOG_INTERVAL_MS) {
        outageLoggedMs = performance.now()
        logger.error({ err: error }, 'ingest is answering 503')
      }
      return [503, 'the event log is unavailable: send the request again']
    }
    if (!request.raw.complete && request.raw.destroyed) return [400, 'the connection was closed']
    logger.error({ err: error }, 'a request failed')
    return [500, "internal error: see the service's log"]
  }

  return (door) => {
    const opening = `{"message":${JSON.stringify(door.message)},"accepted":`
    return async (request, reply) => {
      const startedMs = performance.now()
      const share = { bytes: 0 }
      let status = 500
      try {
        const refusal = admission.admit(share)
        if (refusal) throw refusal
        const importId = importIdIn(request)
        const sent = await readBody(request.raw, admission, share)
        const body = isGzip(sent) ? await gunzipBody(sent, admission, share) : sent
        const pieces = body ? splitBody(body) : [faultyPiece(sent, 'the gzip data is damaged or cut short')]
        if (pieces === null) {
          status = 422
          return refusalText({ ...emptyVerdict(), errors: [{ index: 0, field: null, reason: 'the body is empty' }] })
        }
        const { verdict, count } = door.judge(pieces, importId)
        await appendTraced(log, verdict.records)
        if (verdict.records.length > 0) health.wrote()
        count()
        status = statusOf(verdict)
        return status === 200 ? `${opening}${verdict.accepted},"rejected":0}` : refusalText(verdict)
      } catch (error) {
        const [code, message] = failure(error, request)
        status = code
        if (status === 429 || status === 503) reply.header('retry-after', LIMITS.retryAfterSeconds)
        discardBody(request.raw)
        return JSON.stringify({ message, accepted: 0, rejected: 0 })
      } finally {
        admission.release(share)
        reply.code(status).header('content-type', JSON_TYPE)
        metrics.replied(status, (performance.now() - startedMs) / 1000)
      }
    }
  }
}
