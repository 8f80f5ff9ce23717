/** Drains the marks of devices: a new user of a device changes the device's later orders. */
import { FOREVER, type Ranges, rangeArrays, widen } from '@weir/features'
import { selectRows } from '@weir/runtime'
import { type Marks, Need, ownerOf, type Work } from './marks.ts'

export async function drainDevices({ connection, marks }: Work, taken: readonly Marks['devices'][]): Promise<void> {
  const ranges: Ranges = new Map()
  for (const [device, from] of taken) widen(ranges, device, from, FOREVER)
  const orders = await selectRows<{ order_id: string; user_id: string | null }>(
    connection,
    `select found.* from unnest($1::text[], $2::bigint[]) r(id, first),
     lateral (select _key as order_id, user_id from history.orders where device_id = r.id and created_ts >= r.first offset 0) found`,
    rangeArrays(ranges).slice(0, 2),
  )
  for (const order of orders) marks.add('users', [ownerOf(order), order.order_id, Need.features])
}
