import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import { REPORT_POLICY } from '@weir/model'
import { describeError, Histogram, type Registry, UserError } from '@weir/runtime'
import type { FastifyError, FastifyInstance } from 'fastify'
import type { Answers } from './answers.ts'
import type { LiveModel } from './live-model.ts'
import { Refusal } from './refusal.ts'
import { SCHEMAS } from './schemas.ts'

const BODY_BYTES_MAX = 1024 * 1024
const BATCH_BODY_BYTES_MAX = 16 * 1024 * 1024
const LATENCY_BUCKETS_SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5]
const JSON_TYPE = 'application/json; charset=utf-8'

function addScoringRoutes(app: FastifyInstance, answers: Answers): void {
  app.post('/predict', { schema: SCHEMAS.predict, bodyLimit: BODY_BYTES_MAX }, (request, reply) => {
    reply.type(JSON_TYPE).send(answers.predict(request.body))
  })
  app.post('/predict/batch', { schema: SCHEMAS.predictBatch, bodyLimit: BATCH_BODY_BYTES_MAX }, (request, reply) => {
    reply.type(JSON_TYPE).send(answers.predictBatch(request.body))
  })
  app.post('/score', { schema: SCHEMAS.score, bodyLimit: BODY_BYTES_MAX }, async (request, reply) =>
    reply.type(JSON_TYPE).send(await answers.score(request.body)),
  )
}

function addModelRoutes(app: FastifyInstance, live: LiveModel): void {
  const describe = (): object => {
    const { metadata } = live.current
    return { ...metadata, model_version: metadata.version, problem: live.fault }
  }
  app.get('/model', { schema: SCHEMAS.model }, async () => describe())
  app.get('/model/report', { schema: { summary: "The live model's report page" } }, async (_, reply) => {
    const page = await live.registry.report(live.current.metadata.version)
    if (page === null) throw new Refusal(404, "this model's report has been deleted")
    return reply.type('text/html; charset=utf-8').header('content-security-policy', REPORT_POLICY).send(page)
  })
  app.post('/model/reload', { schema: SCHEMAS.reload }, async () => {
    await live.reload().catch((error) => {
      const message = `${describeError(error)}. Model ${live.current.metadata.version} goes on serving`
      throw new Refusal(error instanceof UserError ? 409 : 503, message)
    })
    return describe()
  })
}

function timeRequests(app: FastifyInstance, metrics: Registry): void {
  const durations = new Histogram({
    name: 'weir_scoring_request_duration_seconds',
    help: "From a request's headers to its reply",
    labelNames: ['route', 'status'],
    buckets: LATENCY_BUCKETS_SECONDS,
    registers: [metrics],
  })
  app.addHook('onResponse', (_request, reply, done) => {
    const { url } = reply.routeOptions.config
    durations.observe({ route: url, status: reply.statusCode }, reply.elapsedTime / 1_000)
    done()
  })
}

export async function addRoutes(
  root: FastifyInstance,
  { answers, live, metrics }: { answers: Answers; live: LiveModel; metrics: Registry },
): Promise<void> {
  await root.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Weir scoring', version: '1' },
      security: [{}, { apiKey: [] }],
      components: { securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } } },
    },
  })
  await root.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'Weir scoring' } })
  root.get('/openapi.json', { schema: { hide: true } }, async () => root.swagger())
  await root.register(async (app) => {
    app.removeAllContentTypeParsers()
    for (const type of ['application/json', '*']) {
      app.addContentTypeParser(type, { parseAs: 'string' }, (_request, text, done) => done(null, text))
    }
    app.setValidatorCompiler(() => () => true)
    app.setSerializerCompiler(() => (value) => JSON.stringify(value))
    app.setErrorHandler((error: FastifyError, request, reply) => {
      if (error instanceof Refusal) {
        return reply.code(error.statusCode).send({ message: error.message, errors: error.errors })
      }
      if (error.statusCode !== 413) throw error
      return reply.code(413).send({ message: `the body is over ${request.routeOptions.bodyLimit} bytes`, errors: [] })
    })
    timeRequests(app, metrics)
    addScoringRoutes(app, answers)
    addModelRoutes(app, live)
  })
}
