import { COUNTRIES, type Country, type Device, type Shopper } from './population.ts'
import type { Random } from './random.ts'
import { isoTime, SECOND_MS } from './time.ts'

export type CommerceStream = 'orders' | 'payments' | 'users' | 'devices' | 'geo_events' | 'refunds' | 'labels'

/** An event as a client would post it. */
export interface GeneratedEvent {
  stream: CommerceStream
  event: Record<string, string | number | boolean>
}

export interface TimedEvent extends GeneratedEvent {
  atMs: number
}

/** A visit is seen at most this long before its first order. */
export const VISIT_LEAD_MAX_MS = 90 * SECOND_MS

export interface Visit {
  shopper: Shopper
  device: Device
  place: Pick<Country, 'code' | 'risk'>
  /** The odds that each of these is detected. */
  vpn: number
  proxy: number
  bot: number
}

export interface Purchase {
  atMs: number
  merchant: string
  dollars: number
  shipsTo: string
  isFraud: boolean
  /** The median of the payment provider's score. */
  paymentRisk: number
  failureChance: number
  secureChance: number
}

/** What later events need to know of an order. */
export interface Placed {
  atMs: number
  ids: { order_id: string; user_id?: string }
  amount: string
  currency: string
  paid: boolean
}

export interface World {
  seed: number
  /** A shopper with an account from before. */
  knownShopper(random: Random, atMs: number): Shopper
  /** Whether this user's record has still to be sent. Asking counts as sending it. */
  isUnseen(userId: string): boolean
  /** How long a day lasts between an order and its refund or verdict. */
  verdictDayMs: number
  /** Whether orders carry `is_fraud`, as historical data does. */
  statesTruth: boolean
}

/** One story, such as a shopping trip or an attack, written down as events. Every id in it starts with `name`. */
export class Scene {
  readonly events: TimedEvent[] = []
  readonly world: World
  readonly random: Random
  readonly name: string
  readonly startMs: number
  #orders = 0

  constructor(world: World, random: Random, name: string, startMs: number) {
    this.world = world
    this.random = random
    this.name = name
    this.startMs = startMs
  }

  #emit(stream: CommerceStream, atMs: number, fields: GeneratedEvent['event']): void {
    const whole = Math.round(atMs)
    this.events.push({ stream, atMs: whole, event: { ...fields, created_ts: isoTime(whole) } })
  }

  /** The user record, device and location that precede the first order. Not every visit reports all of them. */
  arrive(visit: Visit): void {
    const { random } = this
    const { shopper, device, place } = visit
    if (shopper.id === null) return
    const user_id = shopper.id
    const atMs = this.startMs - random.between(5 * SECOND_MS, VISIT_LEAD_MAX_MS)
    const isBot = random.chance(visit.bot)
    if (random.chance(0.88)) {
      this.#emit('devices', atMs + SECOND_MS, {
        user_id,
        device_id: device.id,
        session_id: `sess-${this.name}`,
        device_type: device.type,
        device_os: device.os,
        vpn_detected: random.chance(visit.vpn),
        proxy_detected: random.chance(visit.proxy),
        tor_detected: random.chance(visit.proxy / 4),
        bot_detected: isBot,
        bot_score: random.score(isBot ? 0.85 : 0.08, 0.8),
      })
    }
    if (random.chance(0.8)) {
      this.#emit('geo_events', atMs + 2 * SECOND_MS, {
        user_id,
        country: place.code,
        // The block reserved for benchmarks: these addresses belong to nobody.
        ip: `198.18.${random.integer(0, 255)}.${random.integer(1, 254)}`,
        country_risk_score: place.risk,
        is_high_risk_country: !COUNTRIES.some((country) => country.code === place.code),
      })
    }
    if (this.world.isUnseen(user_id)) {
      const record = { signup_ts: isoTime(shopper.signupMs), risk_tier: shopper.riskTier }
      this.#emit('users', atMs, { user_id, ...record, country: shopper.country.code })
    }
  }

  /** An order and its payment. */
  buy({ shopper, device }: Visit, purchase: Purchase): Placed {
    const { random } = this
    const { currency, priceLevel, decimals, code } = shopper.country
    const id = `${this.name}-${this.#orders++}`
    const ids = { order_id: `ord-${id}`, ...(shopper.id !== null && { user_id: shopper.id }) }
    const amount = (Math.max(purchase.dollars, 0.5) * priceLevel).toFixed(decimals)
    const order = {
      ...ids,
      total_amount: amount,
      currency,
      order_status: 'confirmed',
      payment_method: shopper.paymentMethod,
      session_id: `sess-${this.name}`,
      device_id: device.id,
      merchant_id: purchase.merchant,
      shipping_country: purchase.shipsTo,
      billing_country: code,
      ...(this.world.statesTruth && { is_fraud: purchase.isFraud }),
    }
    this.#emit('orders', purchase.atMs, order)

    const pay = (attempt: number, afterMs: number, failed: boolean): void =>
      this.#emit('payments', purchase.atMs + afterMs, {
        ...ids,
        payment_id: `pay-${id}-${attempt}`,
        payment_outcome: failed ? 'failed' : 'succeeded',
        amount,
        payment_method: shopper.paymentMethod,
        is_3ds_authenticated: random.chance(purchase.secureChance),
        payment_risk_score: random.score(purchase.paymentRisk, 0.85),
      })
    const failed = random.chance(purchase.failureChance)
    const retried = failed && !purchase.isFraud && random.chance(0.6)
    pay(1, random.between(200, 2_000), failed)
    if (retried) pay(2, random.between(20, 90) * SECOND_MS, false)

    const cancelled = !purchase.isFraud && random.chance(0.015)
    if (cancelled) {
      const atMs = Math.round(purchase.atMs + random.between(0.01, 0.3) * this.world.verdictDayMs)
      const times = { created_ts: isoTime(Math.round(purchase.atMs)), updated_ts: isoTime(atMs) }
      this.events.push({ stream: 'orders', atMs, event: { ...order, order_status: 'cancelled', ...times } })
    }
    return { atMs: purchase.atMs, ids, amount, currency, paid: (!failed || retried) && !cancelled }
  }

  #daysAfter(order: Placed, medianDays: number): number {
    return order.atMs + Math.min(this.random.logNormal(medianDays, 0.6), 14) * this.world.verdictDayMs
  }

  refund(order: Placed, kind: 'refund' | 'chargeback', is_fraud: boolean): void {
    const { ids, amount, currency } = order
    const refund = { refund_id: ids.order_id.replace('ord', 'ref'), ...ids, amount, currency, kind, is_fraud }
    this.#emit('refunds', this.#daysAfter(order, kind === 'refund' ? 2 : 3.5), refund)
  }

  label(order: Placed, is_fraud: boolean): void {
    this.#emit('labels', this.#daysAfter(order, 1.5), { ...order.ids, is_fraud })
  }
}
