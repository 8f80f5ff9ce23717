import type { FastifyInstance, HTTPMethods } from 'fastify'
import { z } from 'zod'
import type { Choices, Imports } from './import-api.ts'
import { askOtherCopies } from './other-copies.ts'
import type { Importer, Platform } from './platform.ts'
import { checked, Refusal, text } from './refusal.ts'
import type { UploadedFile } from './upload.ts'
import { UPLOAD_BYTES_MAX, type Uploads } from './uploads.ts'

const IMPORTS_SHOWN = 50
const NAME_CHARS_MAX = 255
const UPLOADS = '/console/api/uploads'

const NAME = z.object({
  name: text
    .min(1)
    .max(NAME_CHARS_MAX)
    .regex(/^[^/]*$/, 'must not hold a folder'),
})
const UPLOAD_ID = z.object({ id: z.uuid() })
const IMPORT_ID = z.object({ id: text })
const CHECK = z.strictObject({ check: z.int() })

/** Nothing here can name a file of the server: there is no `file`, and a preset is never a path. */
function choicesShape(presets: readonly string[]): z.ZodType<Choices> {
  const flags = z.strictObject({
    preset: z.enum([...presets, 'none']),
    map: z.array(text),
    set: z.array(text),
    compute: z.array(text),
    where: text,
    repeats: z.enum(['sum', 'first', 'last']),
    sheet: text,
    encoding: text,
    timezone: text,
    dateOrder: z.enum(['dmy', 'mdy', 'ymd']),
    decimal: z.enum(['point', 'comma']),
  })
  return flags.partial().extend({ stream: text.min(1) })
}

function addUploadRoute(app: FastifyInstance, uploads: Uploads): void {
  app.register(async (scope) => {
    scope.removeAllContentTypeParsers()
    // The body is left unread here, and streamed to disk below.
    scope.addContentTypeParser('application/octet-stream', (_request, _body, done) => done(null))
    scope.post(UPLOADS, async ({ query, headers, raw }, reply) => {
      const { name } = checked(NAME, query)
      const length = headers['content-length']
      if (length === undefined) throw new Refusal(411, 'an upload must state its Content-Length')
      return reply.code(201).send((await uploads.add(name, Number(length), raw)).view)
    })
  })
}

function addTaskRoutes(app: FastifyInstance, platform: Platform, importer: Importer, uploads: Uploads): void {
  const choices = choicesShape(importer.presets)

  function route(method: HTTPMethods, ending: string, work: (file: UploadedFile, body: unknown) => unknown): void {
    app.route({
      method,
      url: `${UPLOADS}/:id${ending}`,
      async handler(request, reply) {
        const { id } = checked(UPLOAD_ID, request.params)
        const file = uploads.find(id)
        if (file) {
          await work(file, request.body)
          return file.view
        }
        const answer = await askOtherCopies(platform, request, `${UPLOADS}/${id}${ending}`)
        if (!answer) throw new Refusal(404, 'the console no longer has this file; choose it again')
        const body = await answer.text()
        return reply.code(answer.status).type('application/json').send(body)
      },
    })
  }

  route('GET', '', () => {})
  route('POST', '/check', (file, body) => file.check(checked(choices, body)))
  route('POST', '/import', (file, body) => file.send(checked(CHECK, body).check))
  route('POST', '/cancel', (file) => file.cancel('it was cancelled'))
  route('DELETE', '', ({ view }) => {
    if (view.state === 'sending') throw new Refusal(409, 'the file is being imported; cancel that first')
    return uploads.remove(view.id)
  })
}

export function addImportRoutes(app: FastifyInstance, platform: Platform, importer: Importer, uploads: Uploads): void {
  app.get('/console/api/imports', async (): Promise<Imports> => {
    let isBehind = false
    const listing = importer.list(() => {
      isBehind = true
    })
    const [all, streams, timezone] = await Promise.all([listing, importer.streams(), importer.timezone()])
    const imports = all.slice(0, IMPORTS_SHOWN).map((row) => ({ ...row, upload: uploads.sending(row.import_id) }))
    const { presets } = importer
    return { imports, count: all.length, isBehind, streams, presets, timezone, uploadBytesMax: UPLOAD_BYTES_MAX }
  })
  app.post('/console/api/imports/:id/undo', async ({ params }, reply) => {
    await importer.undo(checked(IMPORT_ID, params).id)
    return reply.code(204).send()
  })
  addUploadRoute(app, uploads)
  addTaskRoutes(app, platform, importer, uploads)
}
