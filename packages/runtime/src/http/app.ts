import fastify, { type FastifyError, type FastifyInstance } from 'fastify'
import { Registry } from 'prom-client'
import { mergeMetrics, processMetrics } from '../metrics.ts'
import { type Hosted, problemOf } from '../service.ts'
import { traceRequests } from '../tracing/requests.ts'
import type { AccessConfig } from './access.ts'
import { guardRoutes } from './guard.ts'

/** Every route of every service is mounted here, so this is the one place for what must hold for them all, such as who may call. */
function mount(app: FastifyInstance, { name, logger, routes, tracer }: Hosted, access: AccessConfig): void {
  if (!routes) return
  app.register(async (scope) => {
    if (tracer) traceRequests(scope, tracer)
    guardRoutes(scope, name, access)
    scope.setErrorHandler((err: FastifyError, request, reply) => {
      if ((err.statusCode ?? 500) < 500) return reply.code(err.statusCode as number).send({ message: err.message })
      logger.error({ err, route: request.routeOptions.url }, 'a request failed')
      return reply.code(500).send({ message: `internal error: the log of ${name} has the cause` })
    })
    await scope.register(routes)
  })
}

function addHostRoutes(app: FastifyInstance, services: readonly Hosted[]): void {
  const own = new Registry()
  processMetrics(own)

  app.get('/health', async () => ({ status: 'ok' }))
  app.get('/ready', async (_request, reply) => {
    const found = await Promise.all(services.map(problemOf))
    const problems = services.flatMap(({ name }, index) => (found[index] === null ? [] : `${name}: ${found[index]}`))
    if (problems.length === 0) return { status: 'ready' }
    return reply.code(503).header('retry-after', '1').send({ status: 'unavailable', problems })
  })
  app.get('/metrics', async (_request, reply) => {
    const pages = await Promise.all([own.metrics(), ...services.map((service) => service.metrics())])
    return reply.type(own.contentType).send(mergeMetrics(pages))
  })
}

/** The routes of the services that share a port, with `/health`, `/ready` and `/metrics` over them all. */
export async function buildApp(services: readonly Hosted[], access: AccessConfig): Promise<FastifyInstance> {
  const app = fastify({ routerOptions: { ignoreTrailingSlash: true } })
  app.register(async (scope) => {
    guardRoutes(scope, 'host', access)
    addHostRoutes(scope, services)
  })
  for (const service of services) mount(app, service, access)
  await app.ready()
  return app
}
