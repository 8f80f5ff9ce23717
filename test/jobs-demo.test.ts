import { startPlatform } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'

test('all seven jobs pass on the demo while its events keep coming, and the new model serves', {
  timeout: 900_000,
}, async () => {
  const platform = await startPlatform({ args: ['--demo'] })
  onTestFinished(() => platform.stop())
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
