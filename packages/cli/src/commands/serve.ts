import { readConfig } from '@weir/runtime'
import { Argument, type Command, Option } from 'commander'
import { invocationOf, numberFrom, repeated } from '../command.ts'
import { printValue } from '../output.ts'
import { platformEnvironment } from '../parts.ts'
import { serviceLogger, withTenants } from '../platform/hosting.ts'
import { runUntilStopped } from '../platform/lifetime.ts'
import { startAlone } from '../platform/serve.ts'
import { configOption, withSettingsFile } from '../platform/settings.ts'
import { SERVICES } from '../service-table.ts'

/** A worker serves only /health, /ready and /metrics, and takes a free port, so that copies can share a machine. */
const DEFAULT_PORTS: Readonly<Record<string, number>> = {
  ingest: 8000,
  scoring: 8001,
  console: 8002,
  orchestrator: 8003,
  registry: 8081,
}

const HELP = `
Default ports: ${Object.entries(DEFAULT_PORTS)
  .map((pair) => pair.join(' '))
  .join(', ')}; a free one for the others.
Point every copy at the same KAFKA_BROKERS, SCHEMA_REGISTRY_URL, LAKE_URL and DATABASE_URL.`

export function define(command: Command): void {
  const port = new Option('--port <n>', 'where to listen; 0 picks a free port').env('WEIR_PORT')
  command
    .addArgument(new Argument('<service>', 'the service to run').choices(Object.keys(SERVICES)))
    .addOption(port.argParser(numberFrom(0, 65_535, 'whole number')))
    .option('--tenant <file>', "add a tenant's streams and aggregates; can be repeated", repeated)
    .addOption(configOption())
    .addHelpText('after', HELP)
    .action(async (name: string) => {
      const { options, format, dataDir } = invocationOf<{ port?: number; tenant?: string[]; config?: string }>(command)
      const env = withTenants(await platformEnvironment(dataDir), options.tenant)
      const config = readConfig(withSettingsFile(env, options.config))
      const logger = serviceLogger(name, config)
      await runUntilStopped(logger, async (lifetime) => {
        const port = options.port ?? DEFAULT_PORTS[name] ?? 0
        const url = await startAlone({ name, port, config, dataDir, logger }, lifetime)
        await printValue(format, { service: name, url }, `${name} is ready at ${url}`)
      })
    })
}
