import type { Command } from 'commander'

type Entry = [summary: string, load: () => Promise<{ define(command: Command): void }>]

/** In the order of `weir --help`. */
export const COMMANDS: Readonly<Record<string, Entry>> = {
  up: ['Run the whole platform in the foreground', () => import('./commands/up.ts')],
  serve: ['Run one service', () => import('./commands/serve.ts')],
  import: ['Send the rows of a file to a stream', () => import('./commands/import.ts')],
  imports: ['List the imports, or undo one', () => import('./commands/imports.ts')],
  generate: ['Send generated commerce events', () => import('./commands/generate.ts')],
  wait: ['Wait until all accepted events show in every table', () => import('./commands/wait.ts')],
  sql: ['Query the lake, or Postgres', () => import('./commands/sql.ts')],
  status: [
    'Show services, lag, freshness, dead letters, jobs and the live model',
    () => import('./commands/status.ts'),
  ],
  config: ["Show the business's settings", () => import('./commands/config.ts')],
  smoke: ['Check a running platform from end to end', () => import('./commands/smoke.ts')],
  dlq: ['List dead letters, or send them again', () => import('./commands/dlq.ts')],
  run: ['Run or backfill a job, and wait for it', () => import('./commands/run.ts')],
  replay: ['Rebuild all derived tables and state from bronze', () => import('./commands/replay.ts')],
  lake: ["Show a table's history, compact it or vacuum it", () => import('./commands/lake.ts')],
  train: ['Train a fraud model, and promote it if it passes the gates', () => import('./commands/train.ts')],
  model: ['List fraud models, switch the live one, or import one', () => import('./commands/model.ts')],
  score: ['Score stored orders', () => import('./commands/score.ts')],
}
