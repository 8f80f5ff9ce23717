import { DAY } from '@weir/features'
import { goldBarrier, uncopiedGold } from '@weir/progress'
import { heldDates, readExpectations } from '@weir/quality'
import { describe, expect, onTestFinished, test } from 'vitest'
import { FencedError } from '../services/gold/src/fence.ts'
import { ENTRIES_TABLE, ORDERS_TABLE, openGoldRig } from './support/gold-rig.ts'
import { randomOf } from './support/random.ts'

const SEED = Number(process.env.GOLD_SEED ?? 1)
const ROUNDS = Number(process.env.GOLD_ROUNDS ?? 40)
const HOUR = DAY / 24
const START = Date.parse('2024-03-01T00:00:00Z') * 1000

async function openRig() {
  const rig = await openGoldRig()
  onTestFinished(() => rig.close())
  return rig
}

/** An object whose `method` calls `before` with its arguments first. */
function intercepted(target, method, before) {
  return new Proxy(target, {
    get(_, name) {
      if (name === method) return async (...given) => (await before(...given)) ?? target[method](...given)
      return typeof target[name] === 'function' ? target[name].bind(target) : target[name]
    },
  })
}

describe(`with seed ${SEED}`, { timeout: ROUNDS * 10_000 }, () => {
  const random = randomOf(SEED, 'gold passes')
  const { pick, chance, below } = random
  /** Few values, so that groups are shared, emptied and filled again. The first and last day are 30 days apart. */
  const time = () => START + pick([0, 0, 1, 1, 30, 31]) * DAY + below(2) * HOUR + below(3)
  const shared = {
    shipping_country: () => pick(['DE', 'DE', 'a,"b"\nc', null]),
    currency: () => pick(['EUR', 'EUR', 'USD']),
    is_void: () => chance(0.2),
  }
  const VERDICT = {
    label: () => below(2),
    is_void: shared.is_void,
    payment_outcome: () => pick(['failed', 'succeeded', null]),
    vpn_detected: () => below(2),
    velocity_24h: () => below(9),
    merchant_id: () => pick(['m1', 'm2']),
  }
  const FIELDS = new Map([
    [
      ORDERS_TABLE,
      {
        ...shared,
        ...VERDICT,
        created_ts: time,
        user_id: () => pick(['ann', 'bob', 'cy', "o'\\x", null]),
        total_amount: () => `${below(5)}.${below(100)}`,
      },
    ],
    [
      ENTRIES_TABLE,
      {
        ...shared,
        booked_ts: time,
        amount: () => `${below(5)}.5`,
        kind: () => pick(['refund', 'chargeback']),
        entry_type: () => pick(['booking', 'reversal']),
      },
    ],
  ])
  const drawn = (fields) => Object.fromEntries(Object.entries(fields).map(([name, draw]) => [name, draw()]))

  function changeOf(rig, table, isVerdict) {
    const fields = isVerdict ? VERDICT : FIELDS.get(table)
    const key = isVerdict ? pick([...rig.rowsOf(table).keys()]) : `k${below(30)}`
    const [row, name] = [rig.rowsOf(table).get(key), pick(Object.keys(fields))]
    if (!row) return [key, drawn(fields)]
    return [key, !isVerdict && chance(0.2) ? null : { ...row, [name]: fields[name]() }]
  }

  async function changeSilver(rig) {
    const table = pick([ORDERS_TABLE, ORDERS_TABLE, ENTRIES_TABLE])
    const isVerdict = table === ORDERS_TABLE && chance(0.5)
    const changes = Array.from({ length: 1 + below(3) }, () => changeOf(rig, table, isVerdict))
    const undoing = changes.map(([key]) => [key, rig.rowsOf(table).get(key) ?? null])
    await rig.change(table, changes)
    if (chance(0.25)) await rig.publish(table, 1 + below(4))
    return () => rig.change(table, undoing)
  }

  test('passes equal the whole computation through lake commits, failures, restarts and a second worker', async () => {
    const rig = await openRig()
    let transactionsLeft = Infinity
    const database = intercepted(rig.database, 'connect', () => {
      if (transactionsLeft-- === 0) throw new Error('Postgres is away')
    })
    const start = () => rig.worker({ parts: { database } })
    let [worker, other] = [start(), start()]
    let failures = 0
    async function failing(work) {
      transactionsLeft = below(5)
      await work().catch((error) => {
        expect(error.message).toBe('Postgres is away')
        failures++
      })
      transactionsLeft = Infinity
    }

    for (const [table, fields] of FIELDS)
      await rig.change(
        table,
        Array.from({ length: 25 }, (_, index) => [`k${index}`, drawn(fields)]),
      )
    await rig.publish(ORDERS_TABLE)
    for (let round = 0; round < ROUNDS; round++) {
      const undo = await changeSilver(rig)
      // A change that a pass has stored and silver then takes back leaves no trace in silver's rows.
      if (chance(0.25)) {
        await pick([() => failing(worker.compute), () => failing(worker.compute), other.compute, worker.compute])()
        await undo()
        if (chance(0.5)) for (const table of FIELDS.keys()) await rig.publish(table)
      } else if (chance(0.3)) await changeSilver(rig)
      if (chance(0.1)) await (await rig.lake.open(ORDERS_TABLE.path)).optimize()
      if (chance(0.05)) worker = start()

      await worker.compute()
      const expected = await rig.computedWhole()
      expect(await rig.inPostgres(), `round ${round}`).toEqual(expected)
      if (chance(0.1)) await failing(worker.copy)
      if (chance(0.2) || round === ROUNDS - 1) {
        await worker.copy()
        expect(await rig.inLake(), `round ${round}`).toEqual(expected)
      }
    }
    expect((await rig.database.query('select from gold.date_status where not is_current')).rows).toEqual([])
    expect(failures).toBeGreaterThan(0)
  })
})

describe('a worker that has computed two orders of two users', () => {
  const order = (user_id, more = {}) => [
    user_id,
    { user_id, created_ts: START, total_amount: '10', currency: 'EUR', label: 0, is_void: false, ...more },
  ]

  async function started(ownExpectations = []) {
    const rig = await openRig()
    const statements = []
    const duck = intercepted(rig.lake.duck, 'run', (sql) => void statements.push(sql))
    const expectations = readExpectations(JSON.stringify(ownExpectations))
    const worker = rig.worker({ expectations, parts: { lake: { ...rig.lake, duck } } })
    await rig.change(ORDERS_TABLE, [order('ann'), order('bob', { currency: 'USD' })])
    await worker.compute()
    await worker.copy()
    statements.length = 0
    const rows = async (sql) => (await rig.database.query(sql)).rows
    /** The statements that have computed figures since. */
    const computations = () => statements.filter((sql) => sql.includes('_computed_at')).join()
    return { rig, worker, rows, computations }
  }

  /** Sets a column in the lake alone, as silver does with the merchant features. */
  async function correctInLake(rig) {
    await rig.publish(ORDERS_TABLE)
    const table = await rig.lake.open(ORDERS_TABLE.path)
    await table.update('select 0.9 as merchant_fraud_rate_7d', { on: 'true', set: ['merchant_fraud_rate_7d'] })
  }

  test('has them in Postgres before they reach the lake, and a date is current only with its last change', async () => {
    const { rig, worker, rows } = await started()
    const status = 'select is_current, (select sum(gmv)::int from gold.revenue_daily) as gmv from gold.date_status'
    expect(await rows(status)).toEqual([{ is_current: true, gmv: 20 }])
    await rig.change(ORDERS_TABLE, [order('cy')])
    expect(await rows(status)).toEqual([{ is_current: false, gmv: 20 }])
    await worker.compute()
    expect(await rows(status)).toEqual([{ is_current: true, gmv: 30 }])
  })

  test('computes nothing when they reach the lake, or change there in a column that it does not read', async () => {
    const { rig, worker, computations } = await started()
    await rig.publish(ORDERS_TABLE)
    await worker.compute()
    await correctInLake(rig)
    await worker.compute()
    expect(computations()).toBe('')
  })

  test('checks that column if an expectation reads it', async () => {
    const limit = { table: 'silver.orders_enriched', kind: 'range', column: 'merchant_fraud_rate_7d', max: 0.5 }
    const { rig, worker } = await started([limit])
    await correctInLake(rig)
    await worker.compute()
    expect(await heldDates(rig.database)).toMatchObject([{ reason: expect.stringContaining('merchant_fraud_rate_7d') }])
  })

  test('holds the date when a change makes a value repeat, and on release counts what changed meanwhile', async () => {
    const { rig, worker } = await started([{ table: 'silver.orders_enriched', kind: 'unique', column: 'session_id' }])
    await rig.change(ORDERS_TABLE, [order('ann', { session_id: 's' }), order('bob', { session_id: 's' })])
    await worker.compute()
    expect(await heldDates(rig.database)).toHaveLength(1)
    await rig.change(ORDERS_TABLE, [order('bob', { session_id: 't' })])
    await worker.compute()
    expect(await heldDates(rig.database)).toEqual([])
    expect(await rig.inPostgres()).toEqual(await rig.computedWhole())
  })

  test('for a label computes no percentile, and writes only the rows of its group and its user', async () => {
    const { rig, worker, rows, computations } = await started()
    const [{ now }] = await rows('select now()::text')
    await rig.change(ORDERS_TABLE, [order('ann', { label: 1 })])
    await worker.compute()
    expect(computations()).toMatch(/fraud_orders/)
    expect(computations()).not.toMatch(/list_sort/)
    const written = (column, table) => rows(`select ${column} from gold.${table} where _computed_at > '${now}'`)
    expect(await written('currency', 'revenue_hourly')).toEqual([{ currency: 'EUR' }])
    expect(await written('user_id', 'user_fraud_scores')).toEqual([{ user_id: 'ann' }])
    expect(await rig.inPostgres()).toEqual(await rig.computedWhole())
  })

  test('has nothing to copy of a table in which no figure has changed', async () => {
    const { rig, worker } = await started()
    await rig.change(ORDERS_TABLE, [order('ann', { created_ts: START + HOUR })])
    await worker.compute()
    const uncopied = ['revenue_daily', 'revenue_hourly', 'user_fraud_scores'].map((name) =>
      uncopiedGold(rig.database, name),
    )
    expect(await Promise.all(uncopied)).toEqual([[], ['2024-03-01'], []])
  })

  async function expectWholeAfter(rig, worker, changes) {
    await rig.change(ORDERS_TABLE, changes)
    await worker.compute()
    expect(await rig.inPostgres()).toEqual(await rig.computedWhole())
  }

  test('scores users whose orders leave the 30 days and come back, though those orders do not change', async () => {
    const { rig, worker } = await started()
    await expectWholeAfter(rig, worker, [order('cy', { created_ts: START + 30 * DAY })])
    await expectWholeAfter(rig, worker, [['cy', null]])
  })

  test('follows a change that is taken back while the lake has the first version', async () => {
    const { rig, worker } = await started()
    await rig.publish(ORDERS_TABLE)
    await expectWholeAfter(rig, worker, [order('ann', { currency: 'CHF' })])
    await expectWholeAfter(rig, worker, [order('ann')])
  })

  test('clears a date whose order is taken back before any commit to the lake shows it', async () => {
    const { rig, worker } = await started()
    await expectWholeAfter(rig, worker, [order('cy', { created_ts: START + DAY })])
    await rig.change(ORDERS_TABLE, [['cy', null]])
    await rig.publish(ORDERS_TABLE)
    await expectWholeAfter(rig, worker, [])
  })

  test('makes up for a pass that fails before it stores a change, or after storing one that is taken back', async () => {
    const { rig } = await started()
    let transactionsLeft = Infinity
    const database = intercepted(rig.database, 'connect', () => {
      if (transactionsLeft-- === 0) throw new Error('Postgres is away')
    })
    const worker = rig.worker({ parts: { database } })
    async function failAfter(transactions, changes) {
      await rig.change(ORDERS_TABLE, changes)
      transactionsLeft = transactions
      await expect(worker.compute()).rejects.toThrow('Postgres is away')
    }
    await expectWholeAfter(rig, worker, [order('ann', { label: 1 })])
    await failAfter(0, [order('cy', { currency: 'CHF' })])
    await expectWholeAfter(rig, worker, [])
    await failAfter(1, [order('dan', { currency: 'NOK' })])
    await expectWholeAfter(rig, worker, [['dan', null]])
  })

  test('copies to the lake before it answers a wait', async () => {
    const { rig, worker } = await started()
    await rig.change(ORDERS_TABLE, [order('cy')])
    await worker.compute()
    expect(await rig.inLake()).not.toEqual(await rig.inPostgres())
    const wait = await goldBarrier(rig.database)
    await worker.compute()
    expect(await wait()).toBeNull()
    expect(await rig.inLake()).toEqual(await rig.computedWhole())
    const files = `parquet_metadata('${rig.lake.store.folder}/gold/**/*.parquet')`
    expect(await rig.lake.duck.all(`select distinct compression from ${files}`)).toEqual([{ compression: 'ZSTD' }])
  })

  test('is not undone by a worker that stalled with older rows on their way to the lake', async () => {
    const { rig, worker } = await started()
    await rig.change(ORDERS_TABLE, [order('cy')])
    await worker.compute()
    const [stalled, overtaken] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()]
    const withTempFile = (content, suffix, use) =>
      rig.lake.withTempFile(content, suffix, async (file) => {
        stalled.resolve()
        await overtaken.promise
        return use(file)
      })
    const stale = rig.worker({ parts: { lake: { ...rig.lake, withTempFile } } }).copy()
    await stalled.promise
    await rig.change(ORDERS_TABLE, [order('dan')])
    await worker.compute()
    await worker.copy()
    overtaken.resolve()
    await expect(stale).rejects.toThrow(FencedError)
    expect(await rig.inLake()).toEqual(await rig.computedWhole())
  })
})
