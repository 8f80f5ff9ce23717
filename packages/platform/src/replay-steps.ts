import { createGoldTables } from '@weir/gold'
import type { Parts } from '@weir/operations/parts'
import type { ReplaySteps } from '@weir/operations/replay'
import { beginReplay } from '@weir/silver'
import { rebuildWindows } from '@weir/streams'

/** Binds the services' own steps of a replay to the parts that they need. */
export async function replaySteps(parts: Parts): Promise<ReplaySteps> {
  const [database, lake, tenants] = await Promise.all([parts.database(), parts.lake(), parts.tenants()])
  return {
    createGoldTables: () => createGoldTables(lake),
    beginReplay: (range) => beginReplay({ database, lake, streams: tenants.streams }, range),
    rebuildWindows: (signal, onProgress, range) =>
      rebuildWindows({ database, lake, tenants, range, signal, onProgress }),
  }
}
