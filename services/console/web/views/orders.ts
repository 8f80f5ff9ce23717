import { html, nothing, type TemplateResult } from 'lit-html'
import type { Review } from '../../src/api.ts'
import { get, post } from '../client.ts'
import { money, number, percent, timestamp } from '../format.ts'
import { badge, button, card, noOrders, notice, type Tone, table } from '../parts.ts'
import type { Page, View } from '../view.ts'

type Order = Review['orders'][number]

const REASONS_SHOWN = 3
const RISK_TONES: Readonly<Record<string, Tone>> = { high: 'bad', medium: 'warn' }

function reasons(order: Order): TemplateResult {
  const line = ({ feature, value, contribution }: Order['reasons'][number]): TemplateResult =>
    html`<li>
      <span class="push ${contribution > 0 ? 'bad' : 'good'}">${contribution > 0 ? '+' : ''}${number(contribution, 2)}</span>
      <code>${feature}</code> <span class="muted">${value === null ? 'is missing' : `= ${number(value, 0, 2)}`}</span>
    </li>`
  return html`<ul class="reasons">${order.reasons.slice(0, REASONS_SHOWN).map(line)}</ul>`
}

function verdict({ order_id, label }: Order, review: Review, page: Page): TemplateResult {
  const given = review.verdicts.find((each) => each.order_id === order_id)?.is_fraud
  const choice = (text: string, is_fraud: boolean): TemplateResult =>
    button(page, {
      text,
      label: `${text}: order ${order_id}`,
      needs: 'ingest',
      isPressed: given === is_fraud,
      async work() {
        await post('verdicts', { order_id, is_fraud })
        review.verdicts = [{ order_id, is_fraud }, ...review.verdicts]
        return `Order ${order_id} is labelled ${text.toLowerCase()}.`
      },
    })
  return html`<div class="buttons">${choice('Fraud', true)}${choice('Not fraud', false)}</div>
    ${given === undefined && label === 1 ? html`<p class="muted">Already known as fraud</p>` : nothing}`
}

export const orders: View<Review> = {
  name: 'orders',
  title: 'Risky orders',
  summary:
    'The recent orders that the live model finds riskiest. A verdict becomes a label, which training learns from.',
  load: () => get('orders'),
  draw(review, page) {
    if (review.orders.length === 0) return noOrders()
    const list = table<Order>(
      'Risky orders',
      [
        [
          'Risk',
          (order) => html`<p><strong>${percent(order.fraud_probability, 1)}</strong></p>
            ${badge(order.risk_level, RISK_TONES[order.risk_level] ?? 'plain')}`,
        ],
        [
          'Order',
          (order) => html`<p><code>${order.order_id}</code></p>
            <p class="muted">${order.user_id ?? 'guest'} · ${timestamp(order.created_ts, review.timezone)}</p>`,
          'wide',
        ],
        ['Amount', (order) => money(order.amount, order.currency), 'number'],
        ['Reasons, in log-odds', reasons],
        ['Verdict', (order) => verdict(order, review, page)],
      ],
      review.orders,
    )
    const starter = html`The starter model was fitted to generated data. <code>weir train</code> fits one to yours.`
    const scored = `model ${review.model}, at ${timestamp(review.scoredAt, review.timezone)} ${review.timezone}`
    return html`${review.model === 'starter' ? notice('plain', starter) : nothing}
      ${card('To review', list, scored)}`
  },
}
