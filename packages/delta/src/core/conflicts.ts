import { isDeepStrictEqual } from 'node:util'
import { DeltaError } from '../errors.ts'
import type { DataFile, Progress } from '../types.ts'
import { type Action, type CommitInfo, type Metadata, removalOf } from './actions.ts'
import type { Replay, TableState } from './replay.ts'

/** What a writer wants to commit, and what it relied on. */
export interface Change {
  read: TableState
  operation: string
  parameters?: Record<string, string>
  /** False when rows only move between files. */
  dataChange: boolean
  adds: readonly DataFile[]
  removes: readonly DataFile[]
  progress: readonly Progress[]
  metadata?: Metadata
  /** Whether the writer would have had to read this file, had it been there. */
  wouldRead?: (file: DataFile) => boolean
}

export function checkProgress(progress: readonly Progress[]): void {
  if (new Set(progress.map(({ appId }) => appId)).size < progress.length) {
    throw new DeltaError('INVALID', 'a commit can hold only one position for each appId')
  }
  const bad = progress.find(({ next }) => !Number.isSafeInteger(next))
  if (bad) throw new DeltaError('INVALID', `the position of ${bad.appId} must be an integer, not ${bad.next}`)
}

/** The first id whose position is not where the writer left it. */
export function movedAppId(state: TableState, progress: readonly Progress[]): string | undefined {
  return progress.find(({ appId, from }) => (state.txns.get(appId)?.version ?? null) !== from)?.appId
}

/** What decides how a table's files are written. A state that was loaded anew holds equal values in other objects. */
function rulesOf({ metadata, protocol }: TableState): unknown[] {
  return [
    metadata.id,
    metadata.schemaString,
    metadata.partitionColumns,
    metadata.configuration ?? {},
    protocol.minWriterVersion,
  ]
}

/**
 * Whether the commits since the writer's read make its change wrong. Judging by the state that they
 * led to, and not one by one, also works when they have since been folded into a checkpoint.
 */
export function hasConflict(change: Change, latest: Replay): boolean {
  const { read, removes, wouldRead } = change
  if (!isDeepStrictEqual(rulesOf(read), rulesOf(latest.state()))) return true
  if (removes.some((file) => !latest.isLive(file))) return true
  return wouldRead !== undefined && latest.addedAfter(read.version).some(wouldRead)
}

export function actionsOf(change: Change, timestamp: number, txnId: string): Action[] {
  const { operation, parameters = {}, dataChange } = change
  const commitInfo: CommitInfo = { timestamp, operation, operationParameters: parameters, txnId }
  return [
    { commitInfo },
    ...(change.metadata ? [{ metaData: change.metadata }] : []),
    // No `lastUpdated`: that would let another engine expire the position of a quiet writer.
    ...change.progress.map(({ appId, next }) => ({ txn: { appId, version: next } })),
    ...change.removes.map((file) => ({ remove: removalOf(file, timestamp, dataChange) })),
    ...change.adds.map((file) => ({ add: { ...file, dataChange } })),
  ]
}
