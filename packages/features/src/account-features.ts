import { countryCode } from '@weir/books'
import type { Micros } from '@weir/contracts'
import type { EnrichedOrder } from './enriched-order.ts'
import { byTime, type DeviceEvent, flag, type GeoEvent, type UserHistory } from './facts.ts'
import { countUpTo, DAY, WINDOW } from './time.ts'

const RISK_TIERS: ReadonlyMap<string | null | undefined, number> = new Map([
  ['low', 0],
  ['medium', 1],
  ['high', 2],
])

/** The latest of these sorted events in the 24 hours up to the order. */
function latestOfDay<T extends DeviceEvent | GeoEvent>(events: readonly T[], order: EnrichedOrder): T | undefined {
  const latest = events[countUpTo(events, order.created_ts) - 1]
  return latest && latest.created_ts > order.created_ts - DAY ? latest : undefined
}

/** A guest has no geo event, but can still ship to one country and bill to another. */
export function addGeoFeatures(order: EnrichedOrder, geo: GeoEvent | undefined): void {
  const named = [order.shipping_country, order.billing_country, geo?.country].filter((country) => country != null)
  const first = named[0] && countryCode(named[0])
  order.geo_mismatch_flag = named.some((country) => countryCode(country) !== first)
  order.geo_mismatch = first === undefined ? null : Number(order.geo_mismatch_flag)
  order.is_high_risk_country = flag(geo?.is_high_risk_country)
  order.country_risk_score = geo?.country_risk_score ?? null
}

function addDeviceFeatures(targets: readonly EnrichedOrder[], events: readonly DeviceEvent[]): void {
  const bySession = new Map<string | null, DeviceEvent>()
  const lastSeen = new Map<string, number>()
  let seen = 0
  let expired = 0
  for (const order of targets) {
    for (let event = events[seen]; event && event.created_ts <= order.created_ts; event = events[++seen]) {
      if (event.session_id !== null) bySession.set(event.session_id, event)
      lastSeen.set(event.device_id, event.created_ts)
    }
    for (let old = events[expired]; old && old.created_ts <= order.created_ts - WINDOW; old = events[++expired]) {
      if (lastSeen.get(old.device_id) === old.created_ts) lastSeen.delete(old.device_id)
    }
    const device = bySession.get(order.session_id) ?? latestOfDay(events, order)
    order.device_count_30d = lastSeen.size
    order.device_type = device?.device_type ?? null
    order.device_os = device?.device_os ?? null
    order.bot_score = device?.bot_score ?? null
    order.vpn_detected = flag(device?.vpn_detected)
    order.proxy_detected = flag(device?.proxy_detected)
    order.tor_detected = flag(device?.tor_detected)
    order.bot_detected = flag(device?.bot_detected)
  }
}

/** An account that is opened at the checkout can be a little younger than its order. One opened days later is not known. */
function accountAgeDays(time: Micros, signup: Micros | null | undefined): number | null {
  return signup == null || signup >= time + DAY ? null : Math.max(0, Math.floor((time - signup) / DAY))
}

/** Fills in what the user's records, refunds, devices and places say of each of these sorted orders. */
export function addAccountFeatures(targets: readonly EnrichedOrder[], history: UserHistory): void {
  const signups = history.users.sort(byTime).filter((record) => record.signup_ts !== null)
  const tiers = history.users.filter((record) => record.risk_tier !== null)
  const places = history.geo_events.sort(byTime)
  const chargebacks = history.refunds.sort(byTime).filter((refund) => refund.kind === 'chargeback')
  const refunds = history.refunds.filter((refund) => refund.kind !== 'chargeback')
  const fraudRefunds = refunds.filter((refund) => refund.is_fraud)
  for (const order of targets) {
    const time = order.created_ts
    // The day of signing up was known from that day on, however late a record of it is sent.
    order.account_age_days = accountAgeDays(time, signups[Math.max(0, countUpTo(signups, time) - 1)]?.signup_ts)
    order.risk_tier_encoded = RISK_TIERS.get(tiers[countUpTo(tiers, time) - 1]?.risk_tier) ?? null
    order.chargeback_count = countUpTo(chargebacks, time)
    order.refund_count_30d = countUpTo(refunds, time) - countUpTo(refunds, time - WINDOW)
    order.fraud_refund_count = countUpTo(fraudRefunds, time)
    addGeoFeatures(order, latestOfDay(places, order))
  }
  addDeviceFeatures(targets, history.devices.sort(byTime))
}
