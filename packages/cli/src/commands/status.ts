import type { Command } from 'commander'
import { action } from '../command.ts'
import { printValue } from '../output.ts'
import { gatherStatus, showStatus } from '../status/sections.ts'

export function define(command: Command): void {
  command.addHelpText('after', '\nExits with 1 if Weir is not running, or a part of it cannot be asked.')
  action(command, async (parts, { format }) => {
    // Says in one line that nothing is running.
    await parts.databaseUrl()
    const status = await gatherStatus(parts)
    await printValue(format, { ...status.sections, errors: status.errors }, showStatus(status))
    return Object.keys(status.errors).length === 0 ? 0 : 1
  })
}
