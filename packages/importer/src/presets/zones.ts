import { isTimezone } from '@weir/contracts'
import rails from 'rails-timezone'

/**
 * The zone that a file names: by the preset's own table, as Rails and so Square write it, by its IANA name, or as an
 * offset. Abbreviations need the table, since Node takes BST for Bangladesh.
 */
export function zoneNamed(name: string, zones: Readonly<Record<string, string>>): string | undefined {
  if (Object.hasOwn(zones, name)) return zones[name]
  const offset = /^(?:GMT|UTC)?([+-])(\d\d?):?(\d\d)?$/.exec(name)
  const zone = offset
    ? `${offset[1]}${offset[2]?.padStart(2, '0')}:${offset[3] ?? '00'}`
    : name.includes('/') || name === 'GMT'
      ? name
      : rails.from(name)
  return typeof zone === 'string' && isTimezone(zone) ? zone : undefined
}
