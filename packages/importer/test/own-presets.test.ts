import { readFileSync } from 'node:fs'
import { assetPath } from '@weir/runtime'
import { expect, test } from 'vitest'
import { fileOf, startImporting } from './importing.ts'

const { run } = await startImporting()

const DOCUMENTED = /```yaml\n(.*?)```/s.exec(readFileSync(assetPath('docs', 'presets.md'), 'utf8'))[1]
const TILL = fileOf(
  [
    'Receipt,Day,Kind,Net,Tax',
    '1,2026-03-01,Sale,10,2',
    '2,2026-03-01,Float,50,0',
    '3,2026-03-02,Return,-5,-1',
    '1,2026-03-01,Sale,5,1',
    '4,2026-03-02,Voucher,9,0',
  ].join('\n'),
)
const SHOPIFY = assetPath('test', 'fixtures', 'imports', 'shopify.csv')
const presetOf = (text) => fileOf(text, 'till.yaml')
const totalsOf = ({ streams }) =>
  streams.map(({ stream, totals }) => `${stream} ${totals.map(({ currency, amount }) => `${amount} ${currency}`)}`)

test("the manual's example sends each kind of row to its stream, and accounts for every row", async () => {
  const result = await run(TILL, { preset: presetOf(DOCUMENTED) })
  expect(totalsOf(result)).toEqual(['orders 18.0000 EUR', 'refunds 6.0000 EUR'])
  expect(result).toMatchObject({ preset: 'till.yaml', rows: 5, accepted: 1, rejected: 1 })
  expect(result.left_out.map(({ reason }) => reason)).toEqual([
    'not a sale (Float)',
    'added to another row of the same id',
  ])
  expect(result.refused).toMatchObject([{ row: 6, reason: 'the preset does not know this kind of row' }])
  expect(result.events[1]).toMatchObject({ refund_id: '3', amount: 6, Tax: '-1', original_Kind: 'Return' })
})

test('flags beside a preset hold for the fields that its streams share', async () => {
  const flags = {
    preset: presetOf(DOCUMENTED),
    set: ['currency=CHF'],
    compute: ['total_amount=Net'],
    where: "Kind <> 'Voucher'",
  }
  expect(totalsOf(await run(TILL, flags))).toEqual(['orders 15.0000 CHF', 'refunds 6.0000 CHF'])
  expect(totalsOf(await run(TILL, { ...flags, stream: 'refunds', compute: [] }))).toEqual(['refunds 6.0000 CHF'])
})

test('a row names its zone by the table, as Rails does, or as an offset; an unknown one is asked for', async () => {
  const preset = presetOf(`
    layouts:
      - title: zones
        header: [Zone]
        timezone: Zone
        zones: { BST: '+01:00' }
        events: [{ stream: orders, fields: { order_id: _row, created_ts: Time, total_amount: 1, currency: "'EUR'" } }]`)
  const file = fileOf(
    [
      'Zone,Time',
      ...['BST', 'Eastern Time (US & Canada)', 'GMT+5:30', 'Asia/Tokyo', 'IST'].map(
        (zone) => `${zone},2026-07-01 12:00`,
      ),
    ].join('\n'),
  )
  expect((await run(file, { preset })).error.message).toMatch(/"IST" of row 6.*--timezone/)
  const { events } = await run(file, { preset, timezone: 'Europe/Dublin' })
  expect(events.map((event) => event.created_ts.slice(11))).toEqual([
    '11:00:00Z',
    '16:00:00Z',
    '06:30:00Z',
    '03:00:00Z',
    '11:00:00Z',
  ])
})

test('a header is recognised unless a flag chooses columns or turns that off', async () => {
  expect(await run(SHOPIFY)).toMatchObject({ preset: 'shopify', accepted: 4 })
  expect((await run(SHOPIFY, { preset: 'none' })).error.message).toContain('its columns do not fit orders')
  const map = ['order_id=Name', 'created_ts=Created at', 'total_amount=Subtotal', 'order_status=Financial Status']
  const byHand = await run(SHOPIFY, { map, repeats: 'first' })
  expect([byHand.preset, byHand.events[0].order_id, byHand.notes[0]]).toEqual([
    null,
    '#1004',
    expect.stringContaining('--preset shopify'),
  ])
})

test.each([
  ['shopfy', 'did you mean shopify?'],
  ['shopify', 'it has no column "Name"'],
  [
    presetOf(DOCUMENTED.replace('total_amount', 'total_amont')),
    'layouts.0.events.0.fields.total_amont: orders has no such field (did you mean total_amount?)',
  ],
  [presetOf(DOCUMENTED.replace('leave_out', 'leave-out')), 'leave-out'],
  [presetOf(DOCUMENTED.replace('header: [', 'header: [[')), 'line'],
  [presetOf(DOCUMENTED.replace('Net + Tax,', `"(from 'a.csv')",`)), 'no subquery'],
  [presetOf(DOCUMENTED.replace(`, currency: "'EUR'"`, '')), '--set currency='],
])('a preset that is wrong, or wrong for the file, sends nothing (%#)', async (preset, message) => {
  expect(await run(TILL, { preset })).toMatchObject({
    error: { exitCode: 2, message: expect.stringContaining(message) },
    payloads: [],
  })
})
