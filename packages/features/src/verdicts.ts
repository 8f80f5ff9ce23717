import { isFraudVerdict } from '@weir/books'
import type { Micros } from '@weir/contracts'
import type { Label, Order, Refund } from './facts.ts'

/** One entry of an order's timeline. It holds from `after` the order's time until the next entry, which says the opposite. */
export interface Verdict {
  after: Micros
  fraud: boolean
}

/**
 * Whether an order was known as fraud or as good, and from when. A label, or a refund that shows fraud, counts from its
 * own time until the next one. An order with none by `labelDelay` counts from then as its own `is_fraud`, else as good.
 */
export function verdictTimeline(
  order: Pick<Order, 'created_ts' | 'is_fraud'>,
  labels: readonly Label[],
  refunds: readonly Refund[],
  labelDelay: Micros,
): Verdict[] {
  const stated: Verdict[] = labels.map((label) => ({
    after: label.created_ts - order.created_ts,
    fraud: label.is_fraud,
  }))
  for (const refund of refunds) {
    if (isFraudVerdict(refund)) stated.push({ after: refund.created_ts - order.created_ts, fraud: true })
  }
  // Of two verdicts at one instant, fraud wins.
  stated.sort((a, b) => a.after - b.after || Number(a.fraud) - Number(b.fraud))
  if ((stated[0]?.after ?? Infinity) > labelDelay) stated.unshift({ after: labelDelay, fraud: order.is_fraud === true })

  const timeline: Verdict[] = []
  for (const verdict of stated) {
    // Nothing is known of an order until just after it, so orders of one instant never see each other's verdicts.
    const after = Math.max(1, verdict.after)
    if (timeline.at(-1)?.after === after) timeline.pop()
    if (timeline.at(-1)?.fraud !== verdict.fraud) timeline.push({ after, fraud: verdict.fraud })
  }
  return timeline
}

/** The stored form: the delays, negative for fraud. */
export function encodeVerdicts(timeline: readonly Verdict[]): string {
  return timeline.map(({ after, fraud }) => (fraud ? -after : after)).join(' ')
}

export function decodeVerdicts(text: string): Verdict[] {
  return text.split(' ').map((word) => {
    const signed = Number(word)
    return { after: Math.abs(signed), fraud: signed < 0 }
  })
}

/** Whether the last verdict of an encoded timeline is fraud. */
export function endsAsFraud(text: string): boolean {
  return text[text.lastIndexOf(' ') + 1] === '-'
}

/** How long after the order two encoded timelines first differ. Infinity if they never do. */
export function firstDifference(a: string, b: string): Micros {
  const [left, right] = [decodeVerdicts(a), decodeVerdicts(b)]
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [one, other] = [left[index], right[index]]
    if (one?.after !== other?.after || one?.fraud !== other?.fraud) {
      return Math.min(one?.after ?? Infinity, other?.after ?? Infinity)
    }
  }
  return Infinity
}
