/** Drains the marks of devices: a new user of a device changes the device's later orders. */
import type { Micros } from '@weir/contracts'
import { FOREVER, type Ranges, rangeArrays, widen } from '@weir/features'
import { selectRows } from '@weir/runtime'
import { type Marks, Need, ownerOf, type Work } from './marks.ts'

interface DeviceOrder {
  order_id: string
  user_id: string | null
  device_id: string
  created_ts: Micros
}

/** How many orders of each device a transaction marks, with which kind, and where the device's own mark goes for the others. */
export interface DevicePage {
  orders: number
  kind: 'users' | 'fan-out'
  rest: 'device fan-out' | 'device fan-out rest'
}

export async function drainDevices(
  { connection, marks }: Work,
  taken: readonly Marks['devices'][],
  page: DevicePage,
): Promise<void> {
  const ranges: Ranges = new Map()
  for (const [device, from] of taken) widen(ranges, device, from, FOREVER)
  const orders = await selectRows<DeviceOrder>(
    connection,
    `select found.* from unnest($1::text[], $2::bigint[]) r(id, first), lateral (
       select _key as order_id, user_id, device_id, created_ts from history.orders
       where device_id = r.id and created_ts >= r.first order by created_ts fetch first ${page.orders} rows with ties) found`,
    rangeArrays(ranges).slice(0, 2),
  )
  for (const [device, own] of Map.groupBy(orders, (order) => order.device_id)) {
    for (const order of own) marks.add(page.kind, [ownerOf(order), order.order_id, Need.features])
    if (own.length < page.orders) continue
    marks.add(page.rest, [device, own.reduce((time, order) => Math.max(time, order.created_ts), -Infinity) + 1])
  }
}
