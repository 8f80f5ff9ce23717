import { dateOf, type Micros, parseEvent, parseJson, type Stream } from '@weir/contracts'
import { type Lake, sqlText } from '@weir/delta'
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
} from '@weir/runtime'
import { bronzeOffsets } from '@weir/tables'
import { applyBatch } from './apply.ts'
import { type Arrival, arrivalOf, type Mark } from './identity.ts'
import { newestEntry, tablesBehind } from './outbox.ts'
import { REPLAY_LOCK, type ReplayParts, type ReplayState, replayState } from './replay-plan.ts'
import type { Waker } from './waker.ts'

const POLL_MS = 1_000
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

/** Null while bronze has not yet read that far. */
async function readBronze(lake: Lake, stream: Stream, step: readonly Position[]): Promise<Arrival[] | null> {
  const snapshot = await (await lake.open(`bronze/${stream.name}`))?.snapshot()
  if (!snapshot) return null
  const landed = bronzeOffsets(snapshot, stream.topic)
  if (step.some(({ partition, until }) => (landed.get(partition) ?? 0) < until)) return null
  const min = Math.min(...step.map(({ next }) => next))
  const max = Math.max(...step.map(({ until }) => until))
  const wanted = step.map(
    (at) => `(_kafka_partition = ${at.partition} and _kafka_offset >= ${at.next} and _kafka_offset < ${at.until})`,
  )
  const rows = await lake.duck.all(
    `select _kafka_partition as partition, _kafka_offset::double as "offset", epoch_us(_ingested_at)::double as received, payload
     from ${await snapshot.scan({ range: { column: '_kafka_offset', min, max } })}
     where _kafka_topic = ${sqlText(stream.topic)} and (${wanted.join(' or ')}) order by 1, 2`,
  )
  return (rows as { partition: number; offset: number; received: Micros; payload: string }[]).flatMap((row) => {
    const parsed = parseEvent(stream, parseJson(row.payload))
    return parsed.ok ? arrivalOf(stream, parsed.event, row.partition, row.offset, row.received) : []
  })
}

function redoWithin({ from, to }: ReplayState): ((mark: Mark) => boolean) | undefined {
  if (from === null && to === null) return undefined
  return (mark) => {
    const date = dateOf(mark._time)
    return date >= (from ?? date) && date <= (to ?? date)
  }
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
    const arrivals = await readBronze(lake, stream, step)
    if (!arrivals) return false
    const added = await wire.addedColumns(stream)
    await applyBatch(connection, [{ stream, arrivals, added }], { labelDelay, redo: redoWithin(state) })
    for (const { partition, until } of step) {
      await connection.query('update weir.silver_replay_offsets set next = $3 where stream = $1 and partition = $2', [
        stream.name,
        partition,
        until,
      ])
    }
    return true
  }

  return startLoop('silver replay', parts.logger, async (signal) => {
    const underWay = (await replayState(database))?.finished === false
    if (underWay && (await inTransaction(database, advance))) parts.waker.wake()
    else await sleep(POLL_MS, signal)
  })
}
