import { sleep, UserError } from '@weir/runtime'
import { type DateRange, hasEventsNear } from '@weir/tables'
import type { Plan, Tenants } from '@weir/tenants'
import { buildStep, install, type Stores } from './state/build.ts'

const STALL_PAUSE_MS = 250
const STALL_MAX_MS = 60_000

export interface RebuildOptions extends Stores {
  tenants: Tenants
  /** Leaves out the streams that have no events on these dates. The others are computed whole, as a total spans all dates. */
  range?: DateRange
  /** Makes the call return early. The streams workers, or another call, then finish the rebuild. */
  signal?: AbortSignal
  onProgress?(progress: { source: string; read: number; records: number }): void
}

/**
 * Computes every window table and all seen ids again from bronze. The old figures stay readable until the new ones
 * take their place in one transaction, and no window is announced a second time.
 */
export async function rebuildWindows(options: RebuildOptions): Promise<void> {
  const { tenants, lake, range, signal, onProgress } = options
  const plans: Plan[] = []
  for (const plan of tenants.plans) {
    if (!(range?.from ?? range?.to) || (await hasEventsNear(lake, plan.stream, range as DateRange))) plans.push(plan)
  }
  for (const plan of plans) await install(options, plan, 'always')
  for (const plan of plans) {
    let movedAtMs = performance.now()
    while (!signal?.aborted) {
      const { state, read, records } = await buildStep(options, plan)
      onProgress?.({ source: plan.name, read, records })
      if (state === 'done') break
      if (state === 'reading') movedAtMs = performance.now()
      else if (performance.now() - movedAtMs < STALL_MAX_MS) await sleep(STALL_PAUSE_MS, signal)
      else {
        const advice = 'start the bronze worker, and the rebuild goes on by itself'
        throw new UserError(`bronze.${plan.stream.name} lacks records that ${plan.name} has counted: ${advice}`, {
          exitCode: 1,
        })
      }
    }
  }
}
