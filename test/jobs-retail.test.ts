import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { publicData, startPlatform, tempDir } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { expectRetailTotals, importRetail } from './support/retail.ts'

test.skipIf(!publicData())(
  'the jobs pass on a real shop’s year, which converts to euros, and the marts hold all of it',
  { timeout: 600_000 },
  async () => {
    const config = join(tempDir(), 'weir.json')
    writeFileSync(config, JSON.stringify({ timezone: 'Europe/London', currency: 'EUR' }))
    const platform = await startPlatform({ args: ['--config', config] })
    onTestFinished(() => platform.stop())
    await importRetail(platform)
    // The rates come last, so they correct every date.
    await platform.json(['import', 'fx_rates', publicData('fx', 'eurofxref-hist.csv.gz')])
    await platform.wait(400)
    await expectRetailTotals(platform)
    const converted = `select currency, sum(total_orders) as orders, sum(gmv)::text as gmv,
      sum(unconverted_orders) as left_out from gold.revenue_converted group by 1`
    for (const query of [platform.sql, platform.warehouse]) {
      expect(await query(converted)).toEqual([{ currency: 'EUR', orders: 22_062, gmv: '12315445.8402', left_out: 0 }])
    }
    for (const job of ['dbt_transformations', 'lake_maintenance', 'data_quality']) await platform.json(['run', job])

    const { jobs, held_dates } = await platform.json(['status'])
    expect(held_dates).toEqual([])
    expect(jobs.map(({ job, status, message }) => `${job} ${status}: ${message}`)).toEqual([
      'bronze_ingestion succeeded: 248064 records are in bronze, each once',
      'silver_transformations succeeded: the lake and Postgres agree on 305 dates',
      expect.stringMatching(/^gold_aggregations succeeded: [^;]*$/),
      expect.stringMatching(/^dbt_transformations succeeded/),
      expect.stringMatching(/^data_quality succeeded: .* 0 warn/),
      expect.stringMatching(/^lake_maintenance succeeded/),
    ])
    expect(
      await platform.warehouse(`select count(*) as orders, sum(total_amount)::text as gmv, count(*) filter (where is_guest) as guests,
      (select count(*) from staging.stg_settled_dates) as reconciled, (select min(date_day) from marts.dim_dates) as first_day
      from marts.fact_orders`),
    ).toEqual([{ orders: 22_062, gmv: '10666684.5400', guests: 3_526, reconciled: 305, first_day: '2010-12-01' }])
    expect(
      await platform.warehouse(`select currency, sum(gmv)::text as gmv, sum(refund_amount)::text as refunds,
      sum(net_revenue)::text as net from marts.fact_revenue_daily group by 1`),
    ).toEqual([{ currency: 'GBP', gmv: '10666684.5400', refunds: '896812.4900', net: '9769872.0500' }])
    const [optimized] = await platform.json(['lake', 'history', 'gold.revenue_daily', '--limit', '1'])
    expect(optimized.operation).toBe('OPTIMIZE')
  },
)
