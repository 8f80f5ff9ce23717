import { eventually, startPlatform } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'

let platform = await startPlatform({ args: ['--demo'] })
afterAll(() => platform.stop())

test('all seven jobs pass on the demo while its events keep coming, and the new model serves', {
  timeout: 900_000,
}, async () => {
  const [trained] = await Promise.all([
    platform.json(['run', 'ml_fraud_training']),
    platform.json(['run', 'dbt_transformations']),
  ])
  await Promise.all(['data_quality', 'lake_maintenance'].map((job) => platform.json(['run', job])))

  const { runs } = await (await fetch(`${platform.endpoints.console}/api/runs`)).json()
  expect(runs.filter(({ status }) => status !== 'succeeded')).toEqual([])
  expect(new Set(runs.map(({ job }) => job)).size).toBe(7)

  const predict = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"total_amount": 10}' }
  const { model_version } = await (await fetch(`${platform.endpoints.scoring}/predict`, predict)).json()
  expect(trained.message).toBe(`model ${model_version} passed every gate and is live`)

  const [{ reconciled, copied, now }] =
    await platform.warehouse(`select (select count(*) from staging.stg_settled_dates) as reconciled,
    (select count(*) from marts.fact_orders) as copied, (select count(*) from silver.orders_enriched) as now`)
  expect(reconciled).toBeGreaterThan(10)
  expect(now).toBeGreaterThan(copied)
})

test('the demo loads 30 days of history once, and after a restart only keeps sending', async () => {
  const count = `select count(distinct (payload ->> 'created_ts')[:10]) as days,
    count(*) filter ((payload ->> 'is_fraud') is not null) as history,
    count(*) filter ((payload ->> 'is_fraud') is null) as live from bronze.orders`
  await platform.wait(200)
  const [loaded] = await platform.sql(count)
  expect(loaded.days).toBeGreaterThanOrEqual(30)
  expect((await platform.stop()).code).toBe(0)

  platform = await startPlatform({ args: ['--demo'], dataDir: platform.dataDir })
  await platform.wait()
  const [restarted] = await platform.sql(count)
  expect(restarted.history).toBe(loaded.history)
  await eventually(async () => (await platform.sql(count))[0].live > restarted.live, { intervalMs: 500 })
}, 300_000)
