import { goldReflects, lastReplayInGold } from '@weir/gold'
import { type RebuildReason, rebuildState } from '@weir/settings'
import { type Conflict, dueUndo, orderConflicts, replayState, type UndoPhase } from '@weir/silver'
import { tableText } from '../output.ts'
import type { Parts } from '../parts.ts'

const CONFLICTS_LISTED_MAX = 100
const CONFLICTS_SHOWN_MAX = 20

const HEADLINES: Record<Rebuild['reason'], string> = {
  upgrade: 'Upgrading: the figures that an earlier release stored are being corrected.',
  settings: 'The settings have changed, and the figures are being computed again.',
  replay: 'A replay is computing the figures again.',
  undo: 'An import is being undone.',
}

const UNDO_STEPS: Record<UndoPhase, string> = {
  finding: 'Silver is looking for its rows.',
  removing: 'Silver is taking its rows out.',
  restoring: 'Silver is restoring the versions that it had replaced.',
}

export interface Rebuild {
  reason: RebuildReason | 'undo'
  stage: 'waiting' | 'silver' | 'gold'
  records: number | null
  records_read: number | null
  /** Only for an undo that silver is working on. */
  phase?: UndoPhase
}

/** Null unless the tables are being built again from bronze or freed of an import, or have to be. */
export async function gatherRebuild(parts: Parts): Promise<Rebuild | null> {
  const database = await parts.database()
  const { due, id, reason } = await rebuildState(database)
  if (due !== null) return { reason: due, stage: 'waiting', records: null, records_read: null }
  // Asked first, since an undo stops being due in the transaction that begins it.
  const isUndoDue = (await dueUndo(database, await parts.streams())) !== null
  const replay = await replayState(database)
  if (replay === null) return null
  const counts = { records: replay.records, records_read: replay.recordsRead }
  if (replay.undo && !replay.finished) return { reason: 'undo', stage: 'silver', ...counts, phase: replay.undo.phase }
  // A new platform's first entry has no records to read.
  if (reason !== null && replay.records > 0 && !(await goldReflects(database, id)))
    return { reason, stage: replay.id === id && !replay.finished ? 'silver' : 'gold', ...counts }
  if (isUndoDue) return { reason: 'undo', stage: 'waiting', records: null, records_read: null }
  const isInGold = replay.undo !== null && (await lastReplayInGold(database)) < replay.id
  return isInGold ? { reason: 'undo', stage: 'gold', ...counts } : null
}

export function showRebuild(rebuild: Rebuild | null): string {
  if (rebuild === null) return 'None under way.'
  const step = {
    waiting: 'Silver has yet to begin.',
    silver: rebuild.phase
      ? UNDO_STEPS[rebuild.phase]
      : `Silver has read ${rebuild.records_read} of ${rebuild.records} records.`,
    gold: 'Silver is done.',
  }[rebuild.stage]
  return `${HEADLINES[rebuild.reason]}\n${step} Gold has old figures until \`weir wait\` returns.`
}

export async function gatherConflicts(parts: Parts): ReturnType<typeof orderConflicts> {
  return orderConflicts(await parts.database(), CONFLICTS_LISTED_MAX)
}

function describe({ total_amount, currency, created_ts, merchant_id }: Conflict['standing']): string {
  return `${total_amount} ${currency}, ${created_ts}${merchant_id === null ? '' : `, ${merchant_id}`}`
}

export function showConflicts({ total, orders }: { total: number; orders: Conflict[] }): string {
  if (total === 0) return 'None.'
  const rows = orders.slice(0, CONFLICTS_SHOWN_MAX).map(({ order_id, standing, replaced }) => ({
    order_id,
    counted: describe(standing),
    replaced: describe(replaced),
  }))
  const ids = total === 1 ? '1 order id was' : `${total} order ids were`
  const more = total > rows.length ? [`…and ${total - rows.length} more.`] : []
  const advice = `${ids} sent again with another time or merchant. If they are different orders, give each its own id.`
  return [advice, tableText(rows), ...more].join('\n')
}
