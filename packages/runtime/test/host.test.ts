import { testContext, testDatabase } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { Counter, openPort, serviceCopies, startHeartbeat } from '../src/index.ts'

function hosted(name, more = {}) {
  const { logger, metrics } = testContext()
  metrics.setDefaultLabels({ service: name })
  new Counter({ name: 'weir_things_total', help: 'Things.', registers: [metrics] }).inc(name.length)
  return { name, logger, metrics: () => metrics.metrics(), problem: async () => null, stop: async () => {}, ...more }
}

async function loopback() {
  const port = await openPort({ host: '127.0.0.1', allowOpenAccess: false }, 0)
  onTestFinished(() => port.close())
  const get = async (path) => {
    const reply = await fetch(port.url + path)
    return [reply.status, await reply.text()]
  }
  return { port, get }
}

test('/ready follows the services from before they start, while /health stays up', async () => {
  const { port, get } = await loopback()
  port.explain('waiting for Kafka')
  expect(await get('/ready')).toEqual([503, expect.stringContaining('waiting for Kafka')])
  expect((await get('/health'))[0]).toBe(200)

  let problem = async () => null
  await port.serve([hosted('a'), hosted('bb', { problem: () => problem() })])
  expect((await get('/ready/'))[0]).toBe(200)
  problem = async () => 'the log is down'
  expect(await get('/ready')).toEqual([503, expect.stringContaining('bb: the log is down')])
  problem = () => Promise.reject(new Error('cannot tell'))
  expect(await get('/ready')).toEqual([503, expect.stringContaining('bb: cannot tell')])
  expect((await get('/health'))[0]).toBe(200)
})

test('services that share a port share one page of metrics, with each heading once', async () => {
  const { port, get } = await loopback()
  await port.serve([hosted('a'), hosted('bb')])
  const [, page] = await get('/metrics')
  expect(page).toContain(
    '# TYPE weir_things_total counter\nweir_things_total{service="a"} 1\nweir_things_total{service="bb"} 2\n',
  )
  expect(page.match(/# HELP weir_things_total/g)).toHaveLength(1)
  expect(page).toMatch(/^process_resident_memory_bytes \d+$/m)
})

test('closing answers the request under way, and an internal error keeps its cause to the log', async () => {
  const { port, get } = await loopback()
  const [entered, released] = [Promise.withResolvers(), Promise.withResolvers()]
  const routes = async (app) => {
    app.get('/broken', () => Promise.reject(new Error('secret detail')))
    app.get('/slow', () => {
      entered.resolve()
      return released.promise
    })
  }
  await port.serve([hosted('a', { routes })])
  expect(await get('/broken')).toEqual([500, expect.not.stringContaining('secret')])
  const slow = get('/slow/')
  await entered.promise
  const closed = port.close()
  released.resolve('done')
  expect(await slow).toEqual([200, 'done'])
  await closed
  await expect(get('/health')).rejects.toThrow()
})

test('an address wider than loopback is refused unless open access is asked for', async () => {
  await expect(openPort({ host: '0.0.0.0', allowOpenAccess: false }, 0)).rejects.toThrow('WEIR_ALLOW_OPEN_ACCESS')
})

test('heartbeats tell ready, unready and silent copies apart, and a new copy replaces a dead one', async () => {
  const { database, drop } = await testDatabase()
  onTestFinished(drop)
  const states = async () => (await serviceCopies(database)).map(({ name, state, problem }) => [name, state, problem])
  await database.query(`insert into weir.services (id, name, url, seen_at)
    select gen_random_uuid(), name, 'here', now() - interval '1 minute' from unnest(array['a', 'c']) name`)
  const stop = await startHeartbeat(database, testContext().logger, [
    { service: hosted('a'), url: 'here' },
    { service: hosted('b', { problem: async () => 'stuck' }), url: 'here' },
  ])
  expect(await states()).toEqual([
    ['a', 'ready', null],
    ['b', 'unready', 'stuck'],
    ['c', 'silent', null],
  ])
  await stop()
  expect(await states()).toEqual([['c', 'silent', null]])
})
