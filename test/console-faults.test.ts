// The console over a platform whose parts are down. Its Postgres and its orchestrator cannot be reached in any of these.
import { testContext } from '@weir/testkit'
import fastify from 'fastify'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { consoleServer } from '../services/console/src/server.ts'
import { launchBrowser, openPage, see } from './support/browser.ts'

let browser: Browser
beforeAll(async () => {
  browser = await launchBrowser()
}, 1_200_000)
afterAll(() => browser?.close())

const none = async () => []
const broken = (cause) => () => Promise.reject(new Error(cause))
const copies = (name, ...states) => states.map((state) => ({ name, url: null, state, problem: null }))
const check = (page, name) => page.getByRole('listitem').filter({ has: page.getByRole('link', { name, exact: true }) })

async function serve(answers) {
  const backend = {
    ...{
      services: async () => copies('ingest', 'ready'),
      lag: none,
      heldDates: none,
      tables: none,
      countLetters: none,
      isEmpty: async () => false,
      rebuild: async () => ({ reason: null }),
      conflicts: async () => ({ total: 0, orderIds: [] }),
    },
    ...{ orchestratorUrl: broken('no orchestrator is running'), riskiestOrders: broken('the lake is away') },
    ...answers,
  }
  const databaseUrl = 'postgres:///none?host=/no-such-folder'
  const service = consoleServer({ ...testContext(), databaseUrl, apiKeys: [], backend })
  const app = fastify({ forceCloseConnections: true })
  await service.routes(app)
  onTestFinished(() => app.close().then(service.stop))
  return app.listen({ host: '127.0.0.1', port: 0 })
}

test.each([
  [['down'], false],
  [['silent', 'unready'], false],
  [['silent', 'ready'], null],
])('with copies of ingest that are %j, its availability is met: %s', async (states, met) => {
  const url = await serve({ services: async () => copies('ingest', ...states) })
  const { levels } = await (await fetch(`${url}/console/api/pipeline`)).json()
  expect(levels.find(({ name }) => name === 'Ingest availability').met).toBe(met)
})

test('what cannot be read is never shown as empty or as well', async () => {
  const away = broken('it is away')
  const failing = ['lag', 'heldDates', 'tables', 'countLetters', 'rebuild', 'conflicts'].map((name) => [name, away])
  const page = await openPage(browser, await serve(Object.fromEntries(failing)))
  await see(check(page, 'Services'), 'All are ready')
  for (const name of ['Lag', 'Figures', 'Conflicts', 'Held dates', 'Dead letters', 'Exchange rates'])
    await see(check(page, name), 'Cannot be read')
  await see(check(page, 'Jobs'), 'Cannot be read: no orchestrator is running')
  await see(page, '7 to look at')
  await see(page.getByRole('region', { name: 'Net revenue' }), 'It cannot be read')
  await see(page, 'They cannot be read: the lake is away')

  await page.getByRole('link', { name: 'Lag' }).click()
  await see(page.getByRole('region', { name: 'Lake tables' }), 'Cannot be read')
})

test('each trouble is named, the worst first, while another request still hangs', async () => {
  const url = await serve({
    services: async () => [...copies('ingest', 'ready'), ...copies('silver', 'ready'), ...copies('gold', 'down')],
    lag: async () => [{ service: 'silver', records: 10_000 }],
    heldDates: async () => [{ date: '2024-03-01', reason: 'too many' }],
    countLetters: async () => ({ orders: 2, users: 1 }),
    riskiestOrders: () => new Promise(() => {}),
  })
  const page = await openPage(browser, `${url}/#models`)
  const jobs = [
    { name: 'data_quality', last_run: { status: 'failed' } },
    { name: 'never_run', last_run: null },
  ]
  await page.route('**/api/jobs', (route) => route.fulfill({ json: { jobs } }))
  await page.getByRole('link', { name: 'Overview' }).click()
  await see(page, '7 to look at')
  expect((await page.locator('.checks span').allTextContents()).slice(0, 6)).toEqual([
    'Down: gold',
    'Figures are out of date for 2024-03-01',
    'Failed: data_quality',
    'silver is 10,000 records behind',
    'Cannot be read',
    '3 events in no figure',
  ])
  await see(page, 'Scoring…')
})

test.each([
  [[59], 0, 'good', 'gold is 59 s behind'],
  [[60], 0, 'warn', 'gold is 60 s behind'],
  [[600, 0], 0, 'good', 'Up to date'],
  [[0], 300, 'good', 'Up to date'],
  [[0], 720, 'warn', 'silver is 12 min behind'],
])('with copies of gold %j s behind and silver %d s, the figures are %s', async (gold, silver, tone, text) => {
  const metrics = fastify({ forceCloseConnections: true })
  metrics.get('/:copy/metrics', async ({ params }) =>
    [
      `weir_gold_behind_seconds{part="dates",service="gold"} ${gold[params.copy]}`,
      'weir_gold_behind_seconds{part="users",service="gold"} 90',
      `weir_silver_outbox_age_seconds{service="silver"} ${silver}`,
    ].join('\n'),
  )
  onTestFinished(() => metrics.close())
  const url = await metrics.listen({ host: '127.0.0.1', port: 0 })
  const running = (name, copy) => ({ name, url: `${url}/${copy}`, state: 'ready', problem: null })
  const services = async () => [running('silver', 0), ...gold.map((_, copy) => running('gold', copy))]
  const page = await openPage(browser, await serve({ services, keyFor: () => undefined }))
  await see(check(page, 'Figures'), text)
  expect(await check(page, 'Figures').getAttribute('class')).toBe(tone)
})
