import type { Row, Stream } from '@weir/contracts'
import type { Settings } from './settings.ts'

const COUNTRY_FIELDS: ReadonlyMap<string, readonly string[]> = new Map([
  ['orders', ['shipping_country', 'billing_country']],
  ['users', ['country']],
  ['geo_events', ['country']],
])
const WITH_OPTIONAL_USER: ReadonlySet<string> = new Set(['orders', 'payments', 'refunds', 'labels'])
const CODE_NOT_IN_CAPITALS = /^(?:[a-z][A-Za-z]|[A-Z][a-z])$/

export function isGuest(userId: unknown, { guestIds }: Settings): boolean {
  return guestIds.includes(userId as string)
}

/** An event's fields as silver has them: two-letter countries in upper case, and no user for a guest. */
export function normalise({ name }: Stream, sent: Row, settings: Settings): Row {
  let fields = sent
  for (const field of COUNTRY_FIELDS.get(name) ?? []) {
    const country = sent[field]
    if (typeof country === 'string' && CODE_NOT_IN_CAPITALS.test(country)) {
      fields = { ...fields, [field]: country.toUpperCase() }
    }
  }
  return isGuest(sent.user_id, settings) && WITH_OPTIONAL_USER.has(name) ? { ...fields, user_id: null } : fields
}
