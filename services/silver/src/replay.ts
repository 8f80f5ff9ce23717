import { dateIn, type Micros } from '@weir/contracts'
import { selectRows } from '@weir/features'
import type { Wire } from '@weir/log'
import {
  type Connection,
  inTransaction,
  lockUntilCommit,
  type Service,
  type ServiceContext,
  sleep,
  startLoop,
  type Waker,
} from '@weir/runtime'
import { rebuildState } from '@weir/settings'
import { isInRange, readBronze } from '@weir/tables'
import { applyBatch } from './apply.ts'
import { arrivalOf, type Mark } from './identity.ts'
import { newestEntry, tablesBehind } from './outbox.ts'
import { REPLAY_LOCK, type ReplayParts, type ReplayState, rebuildIfDue, replayState } from './replay-plan.ts'

const WAITING_POLL_MS = 1_000
const IDLE_POLL_MS = 2_500
const STEP_RECORDS = 20_000

interface Position {
  stream: string
  partition: number
  next: number
  until: number
}

interface ReplayerParts extends ReplayParts, ServiceContext {
  wire: Wire
  waker: Waker
  labelDelay: Micros
}

/** The next offsets to read, all of one stream. Orders come last, so that each is computed once. */
async function nextStep(connection: Connection): Promise<Position[]> {
  const open = await selectRows<Position>(
    connection,
    `select * from weir.silver_replay_offsets where next < until order by stream = 'orders', stream`,
    [],
  )
  const own = open.filter((position) => position.stream === open[0]?.stream)
  const left = own.reduce((sum, position) => sum + position.until - position.next, 0)
  // Partitions advance in proportion, which keeps them close together in time.
  const share = Math.min(1, STEP_RECORDS / left)
  return own.map((position) => ({
    ...position,
    until: position.next + Math.ceil((position.until - position.next) * share),
  }))
}

function redoWithin(range: ReplayState, timezone: string): ((mark: Mark) => boolean) | undefined {
  return range.from === null && range.to === null ? undefined : (mark) => isInRange(range, dateIn(timezone, mark._time))
}

/** A replay ends once the lake has the last of its rows. Until then gold keeps its old figures. */
async function finish(connection: Connection, id: number): Promise<void> {
  const [replay] = await selectRows<{ last_entry: number }>(
    connection,
    'update weir.silver_replays set last_entry = coalesce(last_entry, $2) where id = $1 returning last_entry',
    [id, await newestEntry(connection)],
  )
  if ((await tablesBehind(connection, replay?.last_entry ?? 0)).length === 0) {
    await connection.query('update weir.silver_replays set finished_at = now() where id = $1', [id])
  }
}

/** Works through a planned replay, a transaction at a time, so that any worker can take it up where it stopped. */
export function startReplayer(parts: ReplayerParts): Service {
  const { database, lake, wire, streams, labelDelay } = parts

  async function advance(connection: Connection): Promise<boolean> {
    await lockUntilCommit(connection, REPLAY_LOCK)
    const state = await replayState(connection)
    if (!state || state.finished) return false
    const step = await nextStep(connection)
    if (!step[0]) return finish(connection, state.id).then(() => false)
    const stream = streams.find(({ name }) => name === step[0]?.stream)
    if (!stream) throw new Error(`the replay includes stream ${step[0].stream}, whose tenant this worker was not given`)
    const spans = step.map(({ partition, next, until }) => ({ partition, from: next, to: until }))
    const { settings } = await rebuildState(connection)
    const arrivals = await readBronze(lake, stream, spans, (event, at) =>
      arrivalOf(stream, event, at.partition, at.offset, at.receivedMs * 1000, settings.timezone),
    )
    if (!arrivals) return false
    const added = await wire.addedColumns(stream)
    await applyBatch(connection, [{ stream, arrivals, added }], {
      labelDelay,
      settings,
      redo: redoWithin(state, settings.timezone),
    })
    for (const { partition, until } of step) {
      await connection.query('update weir.silver_replay_offsets set next = $3 where stream = $1 and partition = $2', [
        stream.name,
        partition,
        until,
      ])
    }
    return true
  }

  return startLoop('silver replay', parts.logger, async (signal, worked) => {
    const obstacle = await rebuildIfDue(parts)
    const underWay = (await replayState(database))?.finished === false
    const hasAdvanced = underWay && (await inTransaction(database, advance))
    if (obstacle !== null && !hasAdvanced) throw new Error(obstacle)
    worked()
    if (hasAdvanced) parts.waker.wake()
    else await sleep(underWay ? WAITING_POLL_MS : IDLE_POLL_MS, signal)
  })
}
