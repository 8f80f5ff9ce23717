import type { FastifyInstance } from 'fastify'
import { enterSpan, type Tracer } from './context.ts'

/** Gives each POST a span, under the caller's `traceparent` if it sent one. Other requests are pages and polling. */
export function traceRequests(app: FastifyInstance, tracer: Tracer): void {
  app.addHook('onRequest', (request, reply, done) => {
    if (request.method !== 'POST') return done()
    const route = request.routeOptions.url ?? ''
    const span = tracer.start(`POST ${route}`, request.headers.traceparent?.toString(), {
      kind: 'server',
      attributes: { 'http.request.method': 'POST', 'http.route': route },
    })
    const end = enterSpan(tracer, span, done)
    reply.raw.once('close', () => {
      const { statusCode, writableEnded } = reply.raw
      if (!writableEnded) return end({}, 'the connection was closed')
      end({ 'http.response.status_code': statusCode }, statusCode >= 500 ? String(statusCode) : undefined)
    })
  })
}
