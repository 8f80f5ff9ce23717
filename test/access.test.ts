import { once } from 'node:events'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { eventually, startPlatform, type TestPlatform, tempDir } from '@weir/testkit'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { launchBrowser, openPage } from './support/browser.ts'

const SCOPES = ['collect', 'ingest', 'score', 'read', 'admin']
const SECRET = '0123456789abcdef'
const key = (scope) => `${scope}-${SECRET}`

const shop = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<title>Shop</title>'))
const WEIR_API_KEYS_FILE = join(tempDir(), 'keys')
let platform: TestPlatform
let browser: Browser

beforeAll(async () => {
  writeFileSync(WEIR_API_KEYS_FILE, SCOPES.map((scope) => `${scope}:${key(scope)}`).join('\n'))
  const env = { WEIR_API_KEYS_FILE, WEIR_LOG_LEVEL: 'trace' }
  ;[platform, browser] = await Promise.all([
    startPlatform({ env }),
    launchBrowser(),
    once(shop.listen(0, '127.0.0.1'), 'listening'),
  ])
}, 1_200_000)
afterAll(() => Promise.all([platform?.stop(), browser?.close(), shop.close()]))

function call(service, route, scope, body) {
  const [method, path] = route.split(' ')
  const headers = scope ? { authorization: `Bearer ${key(scope)}` } : {}
  return fetch(platform.endpoints[service] + path, { method, headers, body })
}

async function signIn(page, scope) {
  await page.getByLabel('API key').fill(key(scope))
  await page.keyboard.press('Enter')
}

const ANYONE = 'nobody wrong collect ingest score read admin'

test.each([
  ...['ingest', 'scoring', 'console'].flatMap((service) => [
    [service, 'GET /health', ANYONE],
    [service, 'GET /ready', ANYONE],
    [service, 'GET /metrics', 'read admin'],
  ]),
  ['ingest', 'GET /', ANYONE],
  ['ingest', 'GET /docs', ANYONE],
  ['ingest', 'GET /streams', 'ingest read admin'],
  ['ingest', 'POST /collect', 'collect ingest admin'],
  ['ingest', 'POST /ingest-orders', 'ingest admin'],
  ['ingest', 'POST /ingest-financial-transaction/', 'ingest admin'],
  ['ingest', 'POST /dead-letters', 'ingest admin'],
  ['ingest', 'POST /imports', 'ingest admin'],
  ['scoring', 'GET /docs/json', ANYONE],
  ['scoring', 'POST /predict', 'score admin'],
  ['scoring', 'POST /predict/batch', 'score admin'],
  ['scoring', 'POST /score', 'score admin'],
  ['scoring', 'GET /model', 'score read admin'],
  ['scoring', 'GET /model/report', 'read admin'],
  ['scoring', 'POST /model/reload', 'admin'],
  ['orchestrator', 'GET /api/jobs', 'read admin'],
  ['orchestrator', 'GET /api/runs', 'read admin'],
  ['orchestrator', 'POST /api/jobs/bronze_ingestion/runs', 'admin'],
  ['registry', 'GET /subjects', 'ingest read admin'],
  ['registry', 'GET /schemas/ids/1', 'ingest read admin'],
  ['registry', 'POST /subjects/orders-value', 'ingest read admin'],
  ['registry', 'POST /subjects/orders-value/versions', 'admin'],
  ['registry', 'PUT /config', 'admin'],
  ['console', 'GET /', ANYONE],
  ['console', 'GET /console/api/revenue', 'read admin'],
  ['console', 'GET /console/api/jobs', 'read admin'],
  ['console', 'GET /console/api/models/starter/report', 'read admin'],
  ['console', 'POST /console/api/verdicts', 'ingest admin'],
  ['console', 'POST /console/api/letters/retry', 'admin'],
  ['console', 'POST /console/api/models/starter/use', 'admin'],
])('%s: %s lets in %s', async (service, route, expected) => {
  const admitted = []
  for (const caller of ANYONE.split(' ')) {
    const reply = await call(service, route, caller === 'nobody' ? undefined : caller)
    await reply.arrayBuffer()
    if (reply.status === 401 || reply.status === 403) expect(reply.status).toBe(SCOPES.includes(caller) ? 403 : 401)
    else admitted.push(caller)
    expect([404, 500, 502, 503]).not.toContain(reply.status)
  }
  expect(admitted.join(' ')).toBe(expected)
})

test('commands work with a key of their scope, and say what is missing without one', async () => {
  const file = join(tempDir(), 'orders.csv')
  writeFileSync(file, 'order_id,created_ts,total_amount,currency\nkept,2024-03-01,5,GBP\nmended,2024-03-01,6,\n')
  const as = (scope, ...args) =>
    platform.weir(args, { env: { WEIR_API_KEYS_FILE: '', WEIR_API_KEY: scope && key(scope), WEIR_LOG_LEVEL: 'warn' } })

  const [refused, imported, switched] = await Promise.all([
    as('read', 'import', 'orders', file),
    as('ingest', 'import', 'orders', file),
    as('admin', 'model', 'use', 'starter'),
  ])
  expect(refused.stderr).toContain('set WEIR_API_KEY to a key with the ingest scope')
  expect([refused.code, imported.code, switched.code, switched.stderr]).toEqual([1, 3, 0, ''])
  await platform.wait()
  // With no key of its own, a command takes one from the list.
  const retried = await platform.weir(['dlq', 'retry', '--stream', 'orders', '--set', 'currency=GBP'])
  expect(retried.stdout).toMatch(/^1 accepted/)
})

test('the console takes a key once, keeps it from scripts, and offers what its scopes allow', async () => {
  const page = await openPage(browser, `${platform.endpoints.console}/#jobs`)
  await signIn(page, 'wrong')
  await page.getByText('That is not one of the keys').waitFor()
  await signIn(page, 'score')
  await page.getByText('needs an API key with the read scope').waitFor()
  await signIn(page, 'read')
  expect(await page.getByRole('button', { name: 'Run data_quality' }).isDisabled()).toBe(true)
  expect(await page.evaluate(() => document.cookie + JSON.stringify({ ...localStorage }))).toBe('{}')
  expect(JSON.stringify(await page.context().cookies())).not.toContain(SECRET)

  await page.getByRole('button', { name: 'Sign out' }).click()
  await signIn(page, 'admin')
  await page.getByRole('link', { name: 'Risky orders' }).click()
  await page.getByRole('button', { name: 'Not fraud: order kept' }).click()
  await page.getByText('is labelled not fraud').waitFor()

  await page.context().clearCookies()
  await page.getByRole('button', { name: 'Refresh' }).click()
  await page.getByLabel('API key').waitFor()
  expect(await page.getByText('kept').count()).toBe(0)
})

test("another site can send a beacon with the collect key, but cannot use an admin's session", async () => {
  const page = await openPage(browser, platform.endpoints.console)
  await signIn(page, 'admin')
  await page.getByText('Service levels', { exact: true }).waitFor()
  await page.goto(`http://127.0.0.1:${shop.address().port}`)

  // Another port of one host counts as the same site, so the browser sends the cookie.
  const run = `${platform.endpoints.console}/console/api/jobs/lake_maintenance/runs`
  await page.evaluate(
    (url) => fetch(url, { method: 'POST', mode: 'no-cors', credentials: 'include' }).catch(() => {}),
    run,
  )
  expect(await (await call('orchestrator', 'GET /api/runs?job=lake_maintenance', 'read')).json()).toEqual({ runs: [] })

  await page.evaluate(
    (url) => {
      const click = (id) => JSON.stringify({ id, type: 'page_view', event: { page: '/' } })
      navigator.sendBeacon(url, click(1))
      navigator.sendBeacon(url, new Blob([click(2)], { type: 'application/json' }))
    },
    `${platform.endpoints.ingest}/collect?key=${key('collect')}`,
  )
  const metrics = async () => (await call('ingest', 'GET /metrics', 'read')).text()
  await eventually(async () => expect(await metrics()).toMatch(/accepted_total\{stream="clickstream".*\} 2$/m))
})

test('only their owner can read the files with a password, and no key is written down', async () => {
  const endpoints = join(platform.dataDir, 'endpoints.json')
  for (const file of [endpoints, ...['password', 'url'].map((name) => join(platform.dataDir, 'postgres', name))]) {
    expect([file, statSync(file).mode & 0o777]).toEqual([file, 0o600])
  }
  expect(readFileSync(endpoints, 'utf8')).not.toContain(SECRET)
  const { stdout, stderr } = await platform.stop()
  expect(stderr).toContain('"level"')
  for (const secret of [SECRET, new URL(platform.endpoints.postgres).password]) {
    expect(stdout + stderr).not.toContain(secret)
  }
})
