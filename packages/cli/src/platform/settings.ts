import type { Config, Database, Environment, Logger } from '@weir/runtime'
import { readSettingsFile, storeSettings } from '@weir/settings'
import { Option } from 'commander'

export const configOption = (): Option =>
  new Option('--config <file>', "the business's settings, in place of the stored ones (env: WEIR_CONFIG)")

export function withSettingsFile(env: Environment, file: string | undefined): Environment {
  return file === undefined ? env : { ...env, WEIR_CONFIG: file }
}

/**
 * Reads the settings file, if there is one, and gives the step that stores it. So a mistake in the file is told
 * before anything is started.
 */
export async function readSettings({
  settingsFile,
}: Config): Promise<(database: Database, logger: Logger) => Promise<void>> {
  const settings = settingsFile ? await readSettingsFile(settingsFile) : null
  return async (database, logger) => {
    if (settings && (await storeSettings(database, settings))) {
      logger.info(`stored new settings from ${settingsFile}; every service and table now follows them`)
    }
  }
}
