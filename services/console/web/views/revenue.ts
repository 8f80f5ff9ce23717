import { html, type TemplateResult } from 'lit-html'
import type { Figures, NamedFigures, Revenue } from '../../src/api.ts'
import { chart, type Plot } from '../chart.ts'
import { get } from '../client.ts'
import { counted, number, percent, shareOf } from '../format.ts'
import { card, choices, noOrders, table } from '../parts.ts'
import type { View } from '../view.ts'

const SPANS: [string, string][] = [
  ['48h', '48 hours'],
  ['7d', '7 days'],
  ['30d', '30 days'],
  ['90d', '90 days'],
  ['all', 'All'],
]

const fraudRate = (row: Figures): number | null => shareOf(row.fraud_orders, row.orders)

function totals({ total, currency }: Revenue): TemplateResult {
  const amount = (value: string): TemplateResult => html`${number(value, 2)}<small> ${currency}</small>`
  const tiles = [
    ['Gross value', amount(total.gmv), counted(total.orders, 'order')],
    ['Net revenue', amount(total.net_revenue), 'after failures and refunds'],
    ['Known fraud', amount(total.fraud_amount), counted(total.fraud_orders, 'order')],
    ['Fraud rate', percent(fraudRate(total)), 'of orders, as known so far'],
    ['Failed payments', percent(shareOf(total.failed_payments, total.orders)), counted(total.failed_payments, 'order')],
  ]
  return html`<ul class="tiles" aria-label="Totals">
    ${tiles.map(
      ([name, figure, note]) =>
        html`<li class="card"><h2>${name}</h2><p class="figure">${figure}</p><p class="muted">${note}</p></li>`,
    )}
  </ul>`
}

function figuresTable(heading: string, rows: NamedFigures[]): TemplateResult {
  return table<NamedFigures>(
    `By ${heading}`,
    [
      [heading, (row) => row.name, 'wide'],
      ['Orders', (row) => number(row.orders), 'number'],
      ['Gross', (row) => number(row.gmv, 2), 'number'],
      ['Net', (row) => number(row.net_revenue, 2), 'number'],
      ['Fraud', (row) => number(row.fraud_amount, 2), 'number'],
      ['Fraud rate', (row) => percent(fraudRate(row)), 'number'],
    ],
    rows,
  )
}

function charts({ series, currency, step }: Revenue): TemplateResult {
  const plot = (title: string, unit: string, lines: Plot['series']): TemplateResult =>
    card(
      title,
      chart({ description: `${title} in ${unit}`, unit, labels: series.map(({ name }) => name), series: lines }),
      `${unit} by the ${step}`,
    )
  const amounts = (name: keyof Figures): number[] => series.map((row) => Number(row[name]))
  const rates = series.map(fraudRate).map((rate) => rate && rate * 100)
  return html`${plot('Revenue', currency, [
    { name: 'Gross value', kind: 'bar', colour: 'sky', values: amounts('gmv') },
    { name: 'Net revenue', kind: 'line', colour: 'blue', values: amounts('net_revenue') },
  ])}
    <div class="columns">
      ${plot('Known fraud', currency, [{ name: 'Fraud', kind: 'bar', colour: 'red', values: amounts('fraud_amount') }])}
      ${plot('Fraud rate', '%', [{ name: 'Fraud rate', kind: 'line', colour: 'violet', values: rates }])}
    </div>`
}

export const revenue: View<Revenue | null> = {
  name: 'revenue',
  title: 'Revenue and fraud',
  summary: 'One currency at a time, up to its newest figures. Recent fraud grows as verdicts come in.',
  everyMs: 10_000,
  load: (query) => get('revenue', query),
  draw(data, page) {
    if (data === null) return noOrders()
    const { series, step } = data
    const currencies = data.currencies.map((code): [string, string] => [code, code])
    return html`<div class="toolbar">
        ${choices(page, 'currency', data.currency, currencies)}
        ${choices(page, 'span', page.query.get('span') ?? '30d', SPANS)}
        <span class="muted">${series[0]?.name} to ${series.at(-1)?.name}, UTC</span>
      </div>
      ${totals(data)} ${charts(data)}
      <div class="columns">
        ${card('Top countries', figuresTable('Country', data.countries), data.currency)}
        ${card('Top payment methods', figuresTable('Method', data.methods), data.currency)}
      </div>
      <details class="card"><summary>The charts as a table</summary>${figuresTable(step, series.toReversed())}</details>`
  },
}
