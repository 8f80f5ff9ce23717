import { DEFAULT_SETTINGS, type Settings } from '@weir/books'
import { UserError } from '@weir/runtime'
import { lakeSettings, storedSettings } from '@weir/settings'
import type { Command } from 'commander'
import { action } from '../command.ts'
import { printValue, tableText } from '../output.ts'
import type { Parts } from '../parts.ts'

const HELP = `
To change them, start Weir with --config FILE or WEIR_CONFIG. It then computes its tables again.
With --format json, the output is such a file.`

/** While Weir is stopped, its embedded Postgres is too, and the lake has a copy. */
async function currentSettings(parts: Parts): Promise<Settings> {
  try {
    return await storedSettings(await parts.database())
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return (await lakeSettings((await parts.lake()).store)) ?? DEFAULT_SETTINGS
  }
}

function shown(value: Settings[keyof Settings]): string {
  if (typeof value === 'string') return value
  return value?.length ? value.map((item) => JSON.stringify(item)).join(', ') : 'none'
}

export function define(command: Command): void {
  command.addHelpText('after', HELP)
  action(command, async (parts, { format }) => {
    const settings = await currentSettings(parts)
    const rows = Object.entries(settings).map(([setting, value]) => ({ setting, value: shown(value) }))
    await printValue(format, settings, tableText(rows))
  })
}
