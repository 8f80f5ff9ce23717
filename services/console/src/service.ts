import type { ModelRegistry } from '@weir/model'
import {
  type ApiKey,
  type Database,
  describeError,
  Keyring,
  openDatabase,
  type Service,
  type ServiceContext,
  UserError,
} from '@weir/runtime'
import type { FastifyError } from 'fastify'
import { addDataRoutes } from './data-routes.ts'
import { addImportRoutes } from './import-routes.ts'
import { addJobRoutes } from './job-routes.ts'
import { addPageRoutes } from './page-routes.ts'
import type { Platform } from './platform.ts'
import { addSessionRoutes } from './session-routes.ts'
import { Uploads } from './uploads.ts'

/** Its queries have a pool of their own, so that however many people look, ingest never waits for a connection. */
const CONNECTIONS_MAX = 2
const EXIT_BAD_INPUT = 2

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    'trusted-types lit-html',
  ].join('; '),
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
}

export interface ConsoleParts extends ServiceContext {
  /** Only to tell whether Postgres is up. */
  database: Database
  databaseUrl: string
  models: ModelRegistry
  apiKeys: readonly ApiKey[]
  /** Where uploads are kept. Without it the console has no routes for importing. */
  scratchDir?: string
  platform: Platform
}

/** One page over all of Weir. It has no loop: it works only to answer a request, or on a file that it was given. */
export async function startConsole(parts: ConsoleParts): Promise<Service> {
  const { logger, models, platform, scratchDir } = parts
  const { importer } = platform
  const database = openDatabase(parts.databaseUrl, logger, CONNECTIONS_MAX)
  const uploads = importer && scratchDir ? new Uploads(scratchDir, importer, logger) : null
  await uploads?.removeAbandoned()
  return {
    async routes(root) {
      await root.register(async (app) => {
        app.addHook('onRequest', (_request, reply, done) => {
          reply.headers(HEADERS)
          done()
        })
        // Whoever may read the console looks after Weir, and wants to know which part is down.
        app.setErrorHandler((err: FastifyError, request, reply) => {
          const isBadInput = err instanceof UserError && err.exitCode === EXIT_BAD_INPUT
          const status = err.statusCode ?? (isBadInput ? 422 : 503)
          if (status >= 500) logger.warn({ err, route: request.routeOptions.url }, 'a request failed')
          return reply.code(status).send({ message: describeError(err) })
        })
        addPageRoutes(app)
        addSessionRoutes(app, new Keyring(parts.apiKeys))
        addDataRoutes(app, { database, models, platform })
        addJobRoutes(app, platform)
        if (importer && uploads) addImportRoutes(app, platform, importer, uploads)
      })
    },
    problem: () => parts.database.query('select').then(() => null, describeError),
    stop: () => Promise.resolve(uploads?.close()).finally(() => database.end()),
  }
}
