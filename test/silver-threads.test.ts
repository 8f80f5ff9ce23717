import { silverThreadCount } from '@weir/platform/hosting/silver-threads'
import { startPlatform, tempDir, weir } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { FINGERPRINT } from './support/fingerprint.ts'

test("silver gets half of the cores, as far as Postgres's connections allow", () => {
  const counts = (config) => [1, 2, 3, 4, 8, 64].map((cores) => silverThreadCount(config, cores))
  expect(counts({})).toEqual([1, 1, 1, 2, 4, 8])
  expect(counts({ databaseUrl: 'postgres://own' })).toEqual([1, 1, 1, 2, 3, 3])
  expect(counts({ silverThreads: 5 })).toEqual([5, 5, 5, 5, 5, 5])
})

test('a number of threads that is out of range is refused', async () => {
  const { code, stderr } = await weir(['up', '--port', '0'], { env: { WEIR_SILVER_THREADS: '0' }, cwd: tempDir() })
  expect([code, stderr]).toEqual([
    2,
    expect.stringContaining('WEIR_SILVER_THREADS must be a whole number from 1 to 12'),
  ])
})

test('three threads share the log, show as one copy, and give the tables that one thread gives', async () => {
  let platform = await startPlatform({ env: { WEIR_SILVER_THREADS: '3' } })
  onTestFinished(() => platform.stop())
  await platform.json(['generate', '--days', '1'])
  await platform.wait()
  const get = (path) => fetch(platform.endpoints.console + path)
  expect((await get('/ready')).status).toBe(200)
  const lines = (await (await get('/metrics')).text()).split('\n').filter(Boolean)
  const series = lines.map((line) => (line.startsWith('#') ? line : line.slice(0, line.lastIndexOf(' '))))
  expect(series).toEqual([...new Set(series)])
  expect(lines.filter((line) => /^weir_service_ready.*"silver"/.test(line))).toEqual([
    'weir_service_ready{service="silver"} 1',
  ])
  const readBy = (label) =>
    lines
      .filter((line) => line.startsWith('weir_sink_records_total') && line.includes(label))
      .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0)
  expect(readBy('sink="silver"')).toBe(readBy('sink="bronze"'))
  for (const thread of [0, 1, 2]) expect(readBy(`thread="${thread}"`)).toBeGreaterThan(readBy('sink="silver"') / 6)

  const withThreads = await platform.sql(FINGERPRINT)
  expect((await platform.stop()).code).toBe(0)
  platform = await startPlatform({ dataDir: platform.dataDir, env: { WEIR_SILVER_THREADS: '1' } })
  await platform.json(['replay'])
  expect(await platform.sql(FINGERPRINT)).toEqual(withThreads)
})
