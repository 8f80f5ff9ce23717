import { publicData } from '@weir/testkit'
import { expect } from 'vitest'

const mapped = (fields) => Object.entries(fields).flatMap(([field, column]) => ['--map', `${field}=${column}`])
const SHARED = [...mapped({ created_ts: 'InvoiceDate', user_id: 'CustomerID' }), '--set', 'currency=GBP']

/** Imports a UK shop's year of invoices and cancellations (UCI Online Retail), two rows of which are negative. */
export async function importRetail(platform) {
  const invoices = mapped({ order_id: 'InvoiceNo', shipping_country: 'Country', total_amount: 'Total' })
  const orders = await platform.weir(['import', 'orders', publicData('retail', 'invoices.csv'), ...invoices, ...SHARED])
  expect(orders.code, orders.stderr).toBe(3)
  const cancellations = mapped({ refund_id: 'InvoiceNo', amount: 'Total' })
  const file = publicData('retail', 'cancellations.csv')
  const refunds = await platform.weir(['import', 'refunds', file, ...cancellations, ...SHARED])
  expect(refunds.code, refunds.stderr).toBe(0)
  await platform.wait(400)
  return orders
}

export async function expectRetailTotals(platform) {
  const totals = `select sum(total_orders) as orders, count(distinct event_date) as days, sum(gmv)::text as gmv,
    sum(net_revenue)::text as net from gold.revenue_daily where currency = 'GBP'`
  const expected = [{ orders: 22_062, days: 305, gmv: '10666684.5400', net: '9769872.0500' }]
  expect(await platform.sql(totals)).toEqual(expected)
  expect(await platform.warehouse(totals)).toEqual(expected)
}
