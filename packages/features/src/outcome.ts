import { DEFAULT_SETTINGS, isVoid, paymentOutcome, type Settings } from '@weir/books'
import type { Micros } from '@weir/contracts'
import { byTime, type Label, type Order, type Payment, type Refund } from './facts.ts'
import { type FeatureNameOf, featureSetter } from './feature-list.ts'
import { encodeVerdicts, endsAsFraud, verdictTimeline } from './verdicts.ts'

/** The events that name one order. */
export interface OrderEvents {
  payments: readonly Payment[]
  labels: readonly Label[]
  refunds: readonly Refund[]
}

/** The columns that follow from the events that name the order, with no history. */
export interface Outcome extends Record<FeatureNameOf<'payment'>, number | null> {
  payment_outcome: string | null
  is_void: boolean
  label: number
  _verdicts: string
}

const setPaymentFeatures = featureSetter('payment')

/** Payments with the same time are sorted by their outcome, in this order. */
const ATTEMPT_ORDER: readonly (string | null)[] = [null, 'pending', 'failed', 'succeeded']

function byAttempt(a: Payment, b: Payment): number {
  const rank = ATTEMPT_ORDER.indexOf(a.payment_outcome) - ATTEMPT_ORDER.indexOf(b.payment_outcome)
  return a.created_ts - b.created_ts || rank || byTime(a, b)
}

/** The outcome of an order whose encoded verdict timeline is known. */
export function outcomeWithVerdicts(
  order: Pick<Order, 'order_status'>,
  payments: readonly Payment[],
  _verdicts: string,
  settings: Settings,
): Outcome {
  const attempts = payments.length > 1 ? payments.toSorted(byAttempt) : payments
  const payment_outcome = paymentOutcome(attempts)
  const outcome = {
    payment_outcome,
    is_void: isVoid(order.order_status, payment_outcome, settings),
    label: endsAsFraud(_verdicts) ? 1 : 0,
    _verdicts,
  }
  setPaymentFeatures(outcome, attempts[0])
  return outcome as Outcome
}

export function outcomeOf(
  order: Order,
  events: OrderEvents,
  labelDelay: Micros,
  settings: Settings = DEFAULT_SETTINGS,
): Outcome {
  const verdicts = encodeVerdicts(verdictTimeline(order, events.labels, events.refunds, labelDelay))
  return outcomeWithVerdicts(order, events.payments, verdicts, settings)
}
