import { failure, type Outcome, type RunOptions, spawnWeir, type WeirProcess, weir } from './command.ts'
import { eventually } from './eventually.ts'
import { START_TIMEOUT_MS } from './server.ts'

const POLL_MS = 25

// biome-ignore lint/suspicious/noExplicitAny: a test reads whatever it expects from a reply.
type Json = any

/** The commands and routes of a running Weir, whether that is `weir up` or a cluster. */
export interface WeirClient {
  dataDir: string
  /** Runs a command against it, whatever its exit code. */
  weir(args: string[], options?: RunOptions): Promise<Outcome>
  /** Runs a command that must succeed, and gives its JSON. */
  json(args: string[]): Promise<Json>
  /** The rows of a query of the lake. For exact money, select it as text. */
  sql(query: string): Promise<Json[]>
  /** The rows of a query of Postgres. */
  warehouse(query: string): Promise<Json[]>
  wait(timeoutSeconds?: number): Promise<void>
  /** Posts to a route of ingest. Anything but text and bytes is sent as JSON. */
  post(route: string, body: unknown): Promise<{ status: number; body: Json }>
}

export function clientOf(dataDir: string, env: () => RunOptions['env'], ingestUrl: () => string): WeirClient {
  const run: WeirClient['weir'] = (args, options) =>
    weir([...args, '--data', dataDir], { ...options, env: { ...env(), ...options?.env } })
  const json: WeirClient['json'] = async (args) => {
    const outcome = await run([...args, '--format', 'json'])
    if (outcome.code !== 0) throw failure(args, outcome)
    return JSON.parse(outcome.stdout)
  }
  return {
    dataDir,
    weir: run,
    json,
    sql: (query) => json(['sql', query]),
    warehouse: (query) => json(['sql', '--warehouse', query]),
    wait: async (timeoutSeconds = 100) => void (await json(['wait', '--timeout', String(timeoutSeconds)])),
    post: async (route, body) => {
      const reply = await fetch(ingestUrl() + route, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body),
      })
      return { status: reply.status, body: await reply.json() }
    },
  }
}

/** Starts `up` or `serve`, and waits for the JSON that the command prints once it is ready. */
export async function startServing(
  args: string[],
  env: RunOptions['env'],
  program?: string,
): Promise<[WeirProcess, Json]> {
  const process = spawnWeir([...args, '--format', 'json'], { env, program })
  const hasPrinted = (): boolean => process.output.stdout.endsWith('\n}\n')
  const limits = { timeoutMs: START_TIMEOUT_MS, intervalMs: POLL_MS }
  // A time-out is reported below, with the process's own output.
  await eventually(() => hasPrinted() || !process.running(), limits).catch(() => {})
  if (!hasPrinted()) throw failure(args, await process.stop('SIGKILL'))
  return [process, JSON.parse(process.output.stdout)]
}
