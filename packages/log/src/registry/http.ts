import { describeError } from '@weir/runtime'
import { z } from 'zod'
import { InvalidSchemaError } from '../avro/schema.ts'
import { type RegistryOptions, registryEndpoint } from './endpoint.ts'
import { IncompatibleSchemaError, RegistryUnavailableError, type SchemaRegistry, schemaText } from './types.ts'

/** Subject, version, schema and subject setting. A bare 404 can come from a proxy or a wrong path, and proves nothing. */
const NOT_FOUND_CODES = [40401, 40402, 40403, 40408]
const STRICTER_THAN_BACKWARD = /^(BACKWARD_|FULL)/

const schemaReply = z.object({
  schema: z.string(),
  schemaType: z
    .string()
    .nullish()
    .transform((type) => type ?? 'AVRO'),
})
const versionReply = schemaReply.extend({ id: z.int(), subject: z.string(), version: z.int() })
const errorReply = z.object({ error_code: z.number(), message: z.string().nullish() })

interface Call<T> {
  method?: 'POST' | 'PUT'
  subject?: string
  path: string
  body?: object
  reply: z.ZodType<T>
}

/** A registry that speaks Confluent's REST API. */
export function httpRegistry(address: string, options: RegistryOptions = {}): SchemaRegistry {
  const { base, send } = registryEndpoint(address, options)
  const unavailable = (path: string, reason: string): Error =>
    new RegistryUnavailableError(`the schema registry at ${base} failed on ${path}: ${reason}`)

  /** Null where the registry says that the thing does not exist. */
  async function call<T>({ method, subject, path, body, reply }: Call<T>): Promise<T | null> {
    let status = 0
    let json: unknown
    try {
      const response = await send(method ?? 'GET', path, body)
      status = response.status
      json = JSON.parse(response.text)
    } catch (error) {
      throw unavailable(path, status === 0 ? describeError(error) : `HTTP ${status} with a body that is not JSON`)
    }
    if (status === 200) {
      const parsed = reply.safeParse(json)
      if (parsed.success) return parsed.data
      throw unavailable(path, 'its reply has the wrong shape')
    }
    const refusal = errorReply.safeParse(json).data
    const message = refusal?.message ?? 'no reason given'
    if (status === 404 && refusal && NOT_FOUND_CODES.includes(refusal.error_code)) return null
    if (status === 409 && subject !== undefined) throw new IncompatibleSchemaError(subject, [message])
    if (status === 422 && subject !== undefined) throw new InvalidSchemaError(message)
    throw unavailable(path, `HTTP ${status}: ${message}`)
  }

  const subjectPath = (subject: string): string => `/subjects/${encodeURIComponent(subject)}`

  async function levelAt(path: string): Promise<string | null | undefined> {
    return (await call({ path, reply: z.object({ compatibilityLevel: z.string().nullish() }) }))?.compatibilityLevel
  }

  /** A stricter level that the registry's owner chose, for the subject or for all, is left as it is. */
  async function requireBackward(subject: string): Promise<void> {
    const path = `/config/${encodeURIComponent(subject)}`
    const own = await levelAt(path)
    if (own === 'BACKWARD' || STRICTER_THAN_BACKWARD.test(own ?? (await levelAt('/config')) ?? '')) return
    await call({ method: 'PUT', path, body: { compatibility: 'BACKWARD' }, reply: z.object({}) })
  }

  const lookup: SchemaRegistry['lookup'] = (subject, schema) => {
    const body = { schema: schemaText(schema) }
    return call({ method: 'POST', subject, path: subjectPath(subject), body, reply: versionReply })
  }

  return {
    lookup,
    async register(subject, schema) {
      const known = await lookup(subject, schema)
      if (known !== null) return known.id
      const path = `${subjectPath(subject)}/versions`
      const body = { schema: schemaText(schema) }
      await requireBackward(subject)
      const added = await call({ method: 'POST', subject, path, body, reply: z.object({ id: z.int() }) })
      if (added === null) throw unavailable(path, 'HTTP 404')
      return added.id
    },
    async schemaById(id) {
      const found = await call({ path: `/schemas/ids/${id}`, reply: schemaReply })
      return found && { id, ...found }
    },
    subjects: async () => (await call({ path: '/subjects', reply: z.array(z.string()) })) ?? [],
    async versions(subject) {
      const versions = await call({ path: `${subjectPath(subject)}/versions`, reply: z.array(z.int()) })
      return versions?.sort((a, b) => a - b) ?? []
    },
    version: (subject, version) => call({ path: `${subjectPath(subject)}/versions/${version}`, reply: versionReply }),
  }
}
