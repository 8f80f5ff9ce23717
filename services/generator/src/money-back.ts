import type { GeneratedEvent, Placed, Scene, TimedEvent } from './scene.ts'
import { isoTime, SECOND_MS } from './time.ts'

const PARTIAL_SHARE = 0.3
const FAILED_SHARE = 0.03
/** Of returns: those that only the order tells of, and those that both it and a refund event do. */
const ONLY_STATED_SHARE = 0.15
const ALSO_STATED_SHARE = 0.35
/** A shop seldom wins against a stolen card, and fairly often against a complaint. */
const WON_SHARE = { fraud: 0.15, service: 0.45 }

const RETURN_REASONS = ['returned', 'damaged', 'wrong_item', 'arrived_late']
const SERVICE_REASONS = ['product_not_received', 'product_unacceptable', 'credit_not_processed']

/** In the live feed a day is so short that money could otherwise go back before a retried payment has brought it. */
function onceCharged(order: Placed, atMs: number): number {
  return Math.round(Math.max(atMs, order.chargedMs + SECOND_MS))
}

function daysLater({ sequels, world }: Scene, atMs: number, least: number, most: number): number {
  return atMs + sequels.between(least, most) * world.verdictDayMs
}

/** By default a refund of the whole order that went through. */
function book(scene: Scene, order: Placed, atMs: number, fields: GeneratedEvent['event']): TimedEvent {
  const { ids, amount, currency } = order
  const refund_id = ids.order_id.replace('ord', 'ref')
  const usual = { refund_id, ...ids, amount, currency, kind: 'refund', is_fraud: false, status: 'succeeded' }
  return scene.emit('refunds', atMs, { ...usual, ...fields })
}

/** Now and then the bank sends a refund back, and the shop makes another. Gives the time of the one that worked. */
function refund(scene: Scene, order: Placed, atMs: number, fields: { amount?: string; reason: string }): number {
  if (!scene.sequels.chance(FAILED_SHARE)) return book(scene, order, atMs, fields).atMs
  const first = book(scene, order, atMs, { ...fields, status: 'pending' })
  const failedMs = daysLater(scene, atMs, 1, 4)
  scene.update(first, failedMs, { status: 'failed' })
  const again = { ...fields, refund_id: `${first.event.refund_id}-again` }
  return book(scene, order, daysLater(scene, failedMs, 0.1, 2), again).atMs
}

function dispute(scene: Scene, order: Placed, atMs: number, about: keyof typeof WON_SHARE): void {
  const { sequels } = scene
  const is_fraud = about === 'fraud'
  const reason = is_fraud ? 'fraudulent' : sequels.pick(SERVICE_REASONS)
  const fields = { kind: 'chargeback', is_fraud, status: 'needs_response', reason }
  const opened = book(scene, order, onceCharged(order, atMs), fields)
  const status = sequels.chance(WON_SHARE[about]) ? 'won' : 'lost'
  scene.update(opened, daysLater(scene, opened.atMs, 5, 20), { status })
}

/** The shopper thinks again within hours, and gets back what was paid. */
export function cancel(scene: Scene, order: Placed): void {
  const atMs = onceCharged(order, order.atMs + scene.random.between(0.01, 0.3) * scene.world.verdictDayMs)
  scene.update(order.first, atMs, { order_status: 'cancelled' })
  if (order.paid) refund(scene, order, daysLater(scene, atMs, 0.001, 0.5), { reason: 'order_cancelled' })
}

/** Some or all of the goods come back. Shops tell of it by a refund event, by the order's running total, or by both. */
export function refundReturn(scene: Scene, order: Placed): void {
  const { sequels } = scene
  const dueMs = onceCharged(order, scene.daysAfter(order, 2))
  const isPartial = sequels.chance(PARTIAL_SHARE)
  const amount = isPartial ? (Number(order.amount) * sequels.between(0.1, 0.7)).toFixed(order.decimals) : order.amount
  const telling = sequels.next()
  const reason = sequels.pick(RETURN_REASONS)
  const refundedMs = telling < ONLY_STATED_SHARE ? dueMs : refund(scene, order, dueMs, { amount, reason })
  if (telling >= ONLY_STATED_SHARE + ALSO_STATED_SHARE) return
  scene.update(order.first, refundedMs + SECOND_MS, {
    order_status: isPartial ? 'partially_refunded' : 'refunded',
    refunded_amount: amount,
    refunded_ts: isoTime(refundedMs),
  })
}

/** A refund that the shop knows to have been claimed falsely. */
export function refundAbused(scene: Scene, order: Placed): void {
  book(scene, order, onceCharged(order, scene.daysAfter(order, 2)), { is_fraud: true, reason: 'claimed_not_received' })
}

/** The cardholder tells the bank that the charge is not theirs. */
export function disputeAsFraud(scene: Scene, order: Placed): void {
  dispute(scene, order, scene.daysAfter(order, 3.5), 'fraud')
}

/** An honest customer takes a complaint to the bank. */
export function disputeService(scene: Scene, order: Placed): void {
  dispute(scene, order, daysLater(scene, order.atMs, 3, 12), 'service')
}
