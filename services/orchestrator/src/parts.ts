import type { Lake } from '@weir/delta'
import type { DateSpan, OrderSelection, TrainResult } from '@weir/model'
import type { Expectation } from '@weir/quality'
import type { Database } from '@weir/runtime'

/** Says what is still awaited, or null once nothing is. */
export type Check = () => Promise<string | null>

/** Lets a long task be followed and stopped. */
export interface Watch {
  signal: AbortSignal
  log(line: string): void
}

export interface Workers {
  /** Records that the slowest worker has yet to read. */
  backlog(): Promise<number>
  /** For the worker having read all that the log holds now. */
  logBarrier(worker: 'bronze' | 'silver'): Promise<Check>
  /** For the lake having all that silver has settled, and for a replay to end. */
  silverBarrier(): Promise<Check>
  /** For gold reflecting silver's lake tables, with these dates computed again. */
  goldBarrier(redo?: DateSpan): Promise<Check>
  /** False if another replay is under way. */
  beginReplay(span: DateSpan): Promise<boolean>
}

export type Trained = TrainResult | { tooLittleData: string }

export interface Models {
  /** A model that is promoted is serving when this returns. */
  train(span: DateSpan | undefined, watch: Watch): Promise<Trained>
  /** Publishes a score for each order, and counts them. */
  score(selections: OrderSelection[], watch: Watch): Promise<number>
}

/** What the jobs work with. */
export interface JobParts {
  database: Database
  databaseUrl: string
  lake: Lake
  /** A folder for dbt's build files. */
  scratchDir: string
  streams: readonly { name: string; topic: string }[]
  /** Kafka spends offsets on transaction markers, so there a gap is no proof of a loss. */
  offsetsHaveGaps: boolean
  expectations: readonly Expectation[]
  workers: Workers
  models: Models
}
