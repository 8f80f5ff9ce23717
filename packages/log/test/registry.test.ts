import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { streamNamed } from '@weir/contracts'
import {
  httpRegistry,
  IncompatibleSchemaError,
  InvalidSchemaError,
  openWire,
  postgresRegistry,
  RegistryUnavailableError,
  registryRoutes,
  type SchemaRegistry,
} from '@weir/log'
import { runProgram } from '@weir/runtime'
import { mavenClasspath, type TestDatabase, tempDir, testDatabase } from '@weir/testkit'
import Fastify from 'fastify'
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { incompatibilities } from '../src/avro/compatibility.ts'
import { parseStrictly } from '../src/avro/validate.ts'
import { schemaPairs } from './avro/schema-pairs.ts'
import { selfSigned } from './certificate.ts'
import { unique } from './support.ts'

const orders = streamNamed('orders')
const recordOf = (...fields: object[]) => ({ type: 'record', name: 'Event', fields })
const ID = { name: 'id', type: 'int' }

let db: TestDatabase
let embedded: SchemaRegistry
let app: ReturnType<typeof Fastify>
let url: string
/** While set, the server gives this answer to everything. */
let canned: { status: number; body: unknown } | null = null

beforeAll(async () => {
  db = await testDatabase()
  embedded = postgresRegistry(db.database)
  app = Fastify()
  app.addHook('onRequest', async (_request, reply) => canned && reply.code(canned.status).send(canned.body))
  await app.register(registryRoutes(embedded))
  url = await app.listen({ host: '127.0.0.1', port: 0 })
})
afterEach(() => {
  canned = null
})
afterAll(async () => {
  await app.close()
  await db.drop()
})

test("verdicts equal those of Apache Avro's own checker", async () => {
  const pairs = schemaPairs(3).map((pair) => pair.map((schema) => JSON.stringify(schema)))
  const file = join(tempDir(), 'pairs.tsv')
  writeFileSync(file, pairs.map((pair) => pair.join('\t')).join('\n'))
  const classes = await mavenClasspath(join(import.meta.dirname, 'avro/pom.xml'))
  const program = join(import.meta.dirname, 'avro/Verdicts.java')
  const theirs = (await runProgram('java', ['-XX:TieredStopAtLevel=1', '-cp', classes, program, file]))
    .trim()
    .split('\n')
  const disagreements = []
  for (const [index, [old, next]] of pairs.entries()) {
    const reasons = incompatibilities(await parseStrictly(next), await parseStrictly(old))
    if (theirs[index] !== (reasons.length === 0 ? 'COMPATIBLE' : 'INCOMPATIBLE')) disagreements.push({ old, next })
  }
  expect(disagreements).toEqual([])
  expect(theirs.filter((verdict) => verdict === 'COMPATIBLE').length).toBeGreaterThan(pairs.length / 10)
})

describe.each([
  ['embedded', () => embedded],
  ['over HTTP', () => httpRegistry(url)],
])('%s', (_name, registryOf) => {
  test('a schema has one id, and a version is added once however many race for it', async () => {
    const [registry, subject] = [registryOf(), unique('a/b é?')]
    const first = recordOf({ ...ID, doc: subject })
    const second = recordOf(ID, { name: 'note', type: ['null', 'string'], default: null })
    expect([await registry.versions(subject), await registry.lookup(subject, first)]).toEqual([[], null])
    const [id, ...others] = await Promise.all([1, 2, 3].map(() => registry.register(subject, first)))
    expect(others).toEqual([id, id])
    const secondId = await registry.register(subject, second)
    expect(await registry.register(subject, JSON.stringify(first, null, 2))).toBe(id)
    expect(await registry.register(unique(), first)).toBe(id)
    expect(await registry.versions(subject)).toEqual([1, 2])
    expect(await registry.version(subject, 'latest')).toMatchObject({ id: secondId, version: 2, subject })
    expect(JSON.parse((await registry.schemaById(id)).schema)).toEqual(first)
    expect([await registry.schemaById(2 ** 31 - 1), await registry.version(subject, 3)]).toEqual([null, null])
    expect(await registry.subjects()).toContain(subject)
  })

  test('an incompatible schema is refused with each field and its reason, and an invalid one with its fault', async () => {
    const [registry, subject] = [registryOf(), unique()]
    await registry.register(subject, recordOf(ID))
    const refused = registry.register(subject, recordOf({ ...ID, type: 'string' }, { name: 'tip', type: 'int' }))
    await expect(refused).rejects.toThrow(IncompatibleSchemaError)
    await expect(refused).rejects.toThrow(
      'field id: the new type (string) cannot read the old type (int); field tip: it is new and has no default',
    )
    for (const invalid of [
      '{',
      recordOf({ ...ID, type: 'integer' }),
      recordOf(ID, ID),
      recordOf({ ...ID, default: '' }),
    ]) {
      await expect(registry.register(subject, invalid)).rejects.toThrow(InvalidSchemaError)
    }
    expect(await registry.versions(subject)).toEqual([1])
  })
})

const framed = (id: number, body: string) => {
  const value = Buffer.from(`\0\0\0\0\0${body}`)
  value.writeInt32BE(id, 1)
  return [{ offset: 0, timestampMs: 0, key: null, headers: {}, value }]
}

test('a registry that is down, garbled or behind the wrong path is a retry, never a verdict', async () => {
  const wire = await openWire(httpRegistry(url), [orders])
  const records = framed(await embedded.register(unique(), recordOf({ name: 'n', type: 'int' })), '\x02')
  for (canned of [
    { status: 503, body: { error_code: 50001, message: 'store error' } },
    { status: 401, body: { error_code: 401, message: 'Unauthorized' } },
    { status: 404, body: { error_code: 404, message: 'HTTP 404 Not Found' } },
    { status: 200, body: '<html>' },
    { status: 200, body: {} },
  ]) {
    await expect(wire.decode(orders, records)).rejects.toThrow(RegistryUnavailableError)
  }
  await expect(openWire(httpRegistry(url), [orders], { waitMs: 0 })).rejects.toThrow(RegistryUnavailableError)
  const starting = openWire(httpRegistry(url), [orders], { logger: { warn: () => (canned = null) } })
  expect((await starting).schemaId(orders)).toBe(wire.schemaId(orders))
  expect((await wire.decode(orders, records))[0].payload()).toBe('{"n":1}')
})

test("of an outside registry's other formats, JSON Schema is read and Protobuf is named", async () => {
  const wire = await openWire(httpRegistry(url), [orders])
  canned = { status: 200, body: { schemaType: 'JSON', schema: '{}' } }
  expect((await wire.decode(orders, framed(901, '{"n":1}')))[0].payload()).toBe('{"n":1}')
  canned = { status: 200, body: { schemaType: 'PROTOBUF', schema: '' } }
  expect((await wire.decode(orders, framed(902, '')))[0].reason).toMatch(/PROTOBUF/)
})

test('the largest long is a valid default', async () => {
  const schema = '{"type":"record","name":"r","fields":[{"name":"n","type":"long","default":9223372036854775807}]}'
  expect((await embedded.schemaById(await embedded.register(unique(), schema))).schema).toContain('"default":922337')
})

test.each([
  ['FULL_TRANSITIVE', []],
  ['BACKWARD', ['BACKWARD']],
  ['NONE', ['BACKWARD']],
])('under a global level of %s, a new subject is given %j', async (compatibilityLevel, expected) => {
  const [outside, given] = [Fastify(), []]
  onTestFinished(() => outside.close())
  outside.addHook('preHandler', async ({ method, url, body }, reply) => {
    if (method === 'PUT') given.push(body.compatibility)
    else if (url === '/config') return reply.send({ compatibilityLevel })
    else if (url.startsWith('/config/')) return reply.code(404).send({ error_code: 40408, message: 'no level' })
  })
  await outside.register(registryRoutes(embedded))
  await httpRegistry(await outside.listen({ host: '127.0.0.1', port: 0 })).register(unique(), recordOf(ID))
  expect(given).toEqual(expected)
})

test('the client speaks TLS with a private authority, a client certificate and a password', async () => {
  const [server, client] = await Promise.all([selfSigned(), selfSigned()])
  const guarded = Fastify({ https: { ...server, ca: client.cert, requestCert: true } })
  onTestFinished(() => guarded.close())
  guarded.addHook('onRequest', async ({ headers }, reply) => {
    if (headers.authorization === `Basic ${btoa('weir:s3c:r@t')}`) return
    return reply.code(401).send({ error_code: 401, message: 'Unauthorized' })
  })
  await guarded.register(registryRoutes(embedded))
  const address = await guarded.listen({ host: '127.0.0.1', port: 0 })
  const withPassword = (password: string) => address.replace('//', `//weir:${encodeURIComponent(password)}@`)
  const tls = { ca: server.cert, ...client }
  const credentials = { username: 'weir', password: 's3c:r@t' }

  const id = await httpRegistry(address, { tls, credentials }).register(unique(), recordOf(ID))
  expect(await httpRegistry(withPassword('s3c:r@t'), { tls }).schemaById(id)).toMatchObject({ id })
  const refusal = await httpRegistry(withPassword('hunter2'), { tls }).subjects().catch(String)
  expect(refusal).toMatch(/HTTP 401/)
  expect(refusal).not.toContain('hunter2')
  await expect(httpRegistry(address, { credentials }).subjects()).rejects.toThrow(/self-signed certificate/)
  await expect(httpRegistry(address, { credentials, tls: { ca: server.cert } }).subjects()).rejects.toThrow(/failed on/)
  expect(() => httpRegistry(url, { tls })).toThrow(/must start with https/)
})
