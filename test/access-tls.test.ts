import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePort, openDatabase } from '@weir/runtime'
import { eventually, spawnWeir, startPostgres, startS3, tempDir, testContext, weir } from '@weir/testkit'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { selfSigned } from '../packages/log/test/certificate.ts'

const KEY = 'admin-0123456789abcdef'
const dir = tempDir()
const [certFile, keyFile, strangerFile] = ['cert', 'key', 'stranger'].map((name) => join(dir, `${name}.pem`))
const running = []
let env: Record<string, string>

/** The server writes the files itself, since it takes only ones that it owns. From then on it refuses plain connections. */
async function requireTls(url, { cert, key }) {
  const database = openDatabase(url, testContext().logger, 1)
  const files = { 'server.crt': cert, 'server.key': key, 'pg_hba.conf': 'hostssl all all all scram-sha-256' }
  for (const [name, text] of Object.entries(files)) {
    await database.query(`copy (select string_to_table('${text}', e'\\n')) to program 'umask 077; cat > ${name}'`)
  }
  await database.query('alter system set ssl = on')
  await database.query('select pg_reload_conf()')
  await eventually(async () => (await database.query('show ssl')).rows[0].ssl === 'on')
  await database.end()
}

beforeAll(async () => {
  const [own, stranger, port] = await Promise.all([selfSigned(), selfSigned(), freePort()])
  writeFileSync(certFile, own.cert)
  writeFileSync(keyFile, own.key)
  writeFileSync(strangerFile, stranger.cert)
  const [postgres, s3] = await Promise.all([startPostgres(), startS3({ tls: { port, certFile, keyFile } })])
  running.push(postgres, s3)
  await requireTls(postgres.url, own)
  env = {
    ...s3.env,
    S3_ENDPOINT: `https://127.0.0.1:${port}`,
    NODE_EXTRA_CA_CERTS: certFile,
    DATABASE_URL: `${postgres.url}?sslmode=verify-full&sslrootcert=${certFile}`,
    WEIR_API_KEYS: `admin:${KEY}`,
  }
})
afterAll(() => Promise.all(running.map((each) => each.stop('SIGKILL'))))

async function serve(name) {
  const service = spawnWeir(['serve', name, '--port', '0', '--data', tempDir()], { env })
  running.push(service)
  return eventually(() => {
    expect(service.output.stdout, service.output.stderr).toContain('is ready at')
    return { url: service.output.stdout.match(/http\S+/)[0], stop: service.stop }
  })
}

async function call(url, body) {
  const headers = { authorization: `Bearer ${KEY}`, 'content-type': 'application/json' }
  const reply = await fetch(url, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) })
  return { status: reply.status, ...(await reply.json()) }
}

test('separate services work with keys, over TLS to Postgres and S3, and the console finds them all', async () => {
  const [console, orchestrator] = await Promise.all(['console', 'orchestrator', 'ingest', 'bronze'].map(serve))
  const api = (path, body) => call(`${console.url}/console/api/${path}`, body)
  expect(await api('verdicts', { order_id: 'a', is_fraud: true })).toMatchObject({ status: 200 })
  await eventually(async () => {
    const { stages, problems } = await api('pipeline')
    expect(problems).toEqual([])
    expect(stages.slice(0, 3)).toMatchObject([
      { name: 'ingest', ready: true, handled: 1 },
      { name: 'bronze', ready: true, handled: 1, lag: 0 },
      { name: 'silver', ready: false, problem: 'not running', lag: 1 },
    ])
  })
  const rows = await weir(['sql', 'select payload from bronze.labels', '--data', dir], { env })
  expect(rows.stdout).toContain('"order_id":"a"')

  expect(await api('jobs/bronze_ingestion/runs', {})).toMatchObject({ id: 1 })
  await eventually(async () => (await api('runs/1')).status === 'succeeded')
  await orchestrator.stop()
  expect(await api('jobs')).toMatchObject({ status: 503, message: expect.stringContaining('is not running') })
})

const POSTGRES = ['sql', '--warehouse', 'select 1']
const LAKE = ['model', 'list']

test.concurrent.each([
  ['Postgres without TLS', POSTGRES, (url) => ({ DATABASE_URL: url.split('?')[0] }), /no encryption/],
  [
    'a Postgres of another authority',
    POSTGRES,
    (url) => ({ DATABASE_URL: url.replace(certFile, strangerFile) }),
    /self-signed/,
  ],
  [
    'a wrong Postgres password',
    POSTGRES,
    (url) => ({ DATABASE_URL: url.replace('@', 'mistyped@') }),
    /password authentication failed/,
  ],
  ['an S3 of another authority', LAKE, () => ({ NODE_EXTRA_CA_CERTS: strangerFile }), /self-signed/],
  ['a wrong S3 secret', LAKE, () => ({ AWS_SECRET_ACCESS_KEY: 'mistyped' }), /403|signature/i],
])('%s is refused with the cause, and without the password', async (_, args, change, cause) => {
  const { code, stderr } = await weir([...args, '--data', dir], { env: { ...env, ...change(env.DATABASE_URL) } })
  expect([code > 0, stderr]).toEqual([true, expect.stringMatching(cause)])
  expect(stderr).not.toContain('mistyped')
})
