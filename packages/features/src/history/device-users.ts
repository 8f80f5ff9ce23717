import { type Connection, selectRows } from '@weir/runtime'
import type { DeviceUser } from '../facts.ts'

function sightingArrays(sightings: readonly DeviceUser[]): unknown[][] {
  return (['device_id', 'user_id', 'created_ts'] as const).map((name) => sightings.map((seen) => seen[name]))
}

/** Records when each user was first seen on each device. Gives the sightings that are now such a first. */
export async function storeSightings(connection: Connection, sightings: readonly DeviceUser[]): Promise<DeviceUser[]> {
  if (sightings.length === 0) return []
  // Known sightings are left out first, since a conflict would lock their rows even to leave them as they are.
  return selectRows<DeviceUser>(
    connection,
    `insert into history.device_users as stored
     select device_id, user_id, min(created_ts)
     from unnest($1::text[], $2::text[], $3::bigint[]) seen(device_id, user_id, created_ts)
     where not exists (select from history.device_users known where known.device_id = seen.device_id
       and known.user_id = seen.user_id and known.created_ts <= seen.created_ts offset 0)
     group by 1, 2
     on conflict (device_id, user_id) do update set created_ts = least(stored.created_ts, excluded.created_ts)
     returning *`,
    sightingArrays(sightings),
  )
}

/**
 * For device events that history no longer holds. Where one was its user's first on the device, the next becomes the
 * first. Gives those that were. Nobody else may store sightings meanwhile.
 */
export async function forgetSightings(connection: Connection, removed: readonly DeviceUser[]): Promise<DeviceUser[]> {
  if (removed.length === 0) return []
  const firsts = await selectRows<DeviceUser>(
    connection,
    `delete from history.device_users known
     using unnest($1::text[], $2::text[], $3::bigint[]) gone(device_id, user_id, created_ts)
     where (known.device_id, known.user_id, known.created_ts) = (gone.device_id, gone.user_id, gone.created_ts)
     returning known.*`,
    sightingArrays(removed),
  )
  await selectRows(
    connection,
    `insert into history.device_users
     select pair.*, next.created_ts from unnest($1::text[], $2::text[]) pair(device_id, user_id),
       lateral (select created_ts from history.devices
         where user_id = pair.user_id and device_id = pair.device_id order by created_ts limit 1) next`,
    sightingArrays(firsts).slice(0, 2),
  )
  return firsts
}
