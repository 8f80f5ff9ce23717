import { spawnSync } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { describeError } from '@weir/runtime'
import { queryOnce, tempDir } from '@weir/testkit'
import { Command, InvalidArgumentError, Option } from 'commander'
import { check, settingsArgs, taxiTenantArgs } from './check.ts'
import { startClusterRun } from './cluster-run.ts'
import { earlierRelease } from './earlier-release.ts'
import { startEmbeddedRun } from './embedded-run.ts'
import { SETTINGS } from './events.ts'
import { startLoad } from './load.ts'
import { startWaiter } from './waiter.ts'

const SETTLE_SECONDS_MAX = 600
/** How far the load may run ahead of the faults, as a share of the run. */
const LEAD_SHARE = 0.04

function whole(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above zero.')
  return Number(text)
}

const options = new Command('scripts/fault-run')
  .description('Injects faults under load, then checks every table and topic against the acknowledged events.')
  .option('--seed <number>', 'settles the events and the faults, though not their timing', whole, 1)
  .option('--faults <count>', 'the first 20 hold every kind', whole, 20)
  .option('--events <count>', 'distinct events to have acknowledged, at least', whole, 10_000)
  .option(
    '--rate <count>',
    'events a second; the load bursts to four times this, and never falls below a tenth',
    whole,
    1_000,
  )
  .option('--brokers <count>', 'with three, one is lost for good', whole, 1)
  .option('--embedded', 'run `weir up`, with kill -9 of everything and a full disk')
  .addOption(
    new Option('--upgrade-from <commit>', 'start as that release, and replace each process under the faults').conflicts(
      'embedded',
    ),
  )
  .option('--logs <folder>', "keep the services' logs there")
  .addOption(new Option('--can-mount').hideHelp())
  .parse()
  .opts()

// A mount made in a namespace of its own is seen by nobody else, and goes when the run ends.
if (options.embedded && !options.canMount) {
  const probe = ['mount', '-t', 'tmpfs', 'probe', tempDir()]
  const flags = [['--mount'], ['--mount', '--map-root-user']].find(
    (way) => spawnSync('unshare', [...way, ...probe]).status === 0,
  )
  const again = [process.execPath, ...process.execArgv, ...process.argv.slice(1), '--can-mount']
  if (flags) process.exit(spawnSync('unshare', [...flags, ...again], { stdio: 'inherit' }).status ?? 1)
}

const startedMs = Date.now()
const seconds = () => Math.round((Date.now() - startedMs) / 1000)
const say = (text) => console.error(`${String(seconds()).padStart(4)} s  ${text}`)

async function faultRun(run) {
  const load = startLoad({ ...options, ingestUrls: run.ingestUrls, hasBooks: run.hasBooks })
  const stopWaiter = startWaiter(run.stores().postgres, options.seed)
  const faults = await run.inject((share) => {
    if (load.problems.length > 0) throw new Error(load.problems[0])
    load.allow(Math.min(1, share + LEAD_SHARE))
    return load.acknowledged() > (share - LEAD_SHARE) * options.events
  })
  await stopWaiter()
  const { postgres } = run.stores()
  const sql = 'select coalesce(sum(next), 0)::int as read from weir.silver_offsets'
  const underFaults = { acknowledged: load.acknowledged(), readBySilver: (await queryOnce(postgres, sql))[0].read }
  await load.finish()
  if (load.problems.length > 0) throw new Error(load.problems[0])

  say(`${load.acknowledged()} events acknowledged; waiting for the services`)
  await run.client.wait(SETTLE_SECONDS_MAX)
  await run.untilReady()
  say('checking')
  const { results, events, landedInDoubt } = await check(load.attempts, run.stores(), settings)

  const requests = Object.groupBy(load.attempts, ({ outcome }) => outcome)
  const counts = (groups) => Object.fromEntries(Object.entries(groups).map(([name, list]) => [name, list.length]))
  const inDoubt = (requests['in doubt'] ?? []).flatMap(({ items }) => items.filter(({ invalid }) => !invalid))
  return {
    seed: options.seed,
    seconds: seconds(),
    faults: counts(Object.groupBy(faults, ({ kind }) => kind)),
    requests: counts(requests),
    events: { acknowledged: load.acknowledged(), inDoubt: inDoubt.length, landedInDoubt, distinctInLog: events.length },
    underFaults,
    rowsCompared: Object.fromEntries(results.map(({ name, rows }) => [name, rows])),
    differences: results.filter(({ examples }) => examples.length > 0),
  }
}

if (options.logs) mkdirSync(options.logs, { recursive: true })
const release = options.upgradeFrom && (await earlierRelease(options.upgradeFrom))
// A zone may be set only once the last process without settings has gone.
const settings = release?.hasBooks === false ? { ...SETTINGS, timezone: 'UTC' } : SETTINGS
const args = [...taxiTenantArgs(), ...settingsArgs(settings)]
const earlier = release && { ...release, args: release.hasBooks ? args : taxiTenantArgs() }
const run = await (options.embedded ? startEmbeddedRun : startClusterRun)({ ...options, args, say, earlier })
let code = 1
try {
  const report = await faultRun(run)
  console.log(JSON.stringify(report, null, 2))
  code = Number(report.differences.length > 0)
  say(
    code === 0
      ? 'none lost, none doubled, every table equal'
      : `FAILED: ${report.differences.map(({ name }) => name).join(', ')}`,
  )
} catch (error) {
  say(`FAILED with seed ${options.seed}: ${describeError(error)}`)
}
await run.stop()
process.exit(code)
