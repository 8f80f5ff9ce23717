import { html, nothing, type TemplateResult } from 'lit-html'
import type { Amounts, ConvertedRevenue, Figures, NamedFigures, Revenue, RevenueOverTime } from '../../src/api.ts'
import { bridge, type Deduction } from '../bridge.ts'
import { chart, type Plot } from '../chart.ts'
import { get } from '../client.ts'
import { counted, number, percent, shareOf } from '../format.ts'
import { type Column, card, choices, noOrders, notice, table } from '../parts.ts'
import type { Page, View } from '../view.ts'

/** In the address, in place of a currency. */
const CONVERTED = 'total'
const DAILY_SPANS: [string, string][] = [
  ['7d', '7 days'],
  ['30d', '30 days'],
  ['90d', '90 days'],
  ['all', 'All'],
]
const SPANS: [string, string][] = [['48h', '48 hours'], ...DAILY_SPANS]

type Tile = [name: string, figure: unknown, note: string]
type NamedAmounts = Amounts & { name: string }

const fraudRate = (row: Figures): number | null => shareOf(row.fraud_orders, row.orders)

/** The converted total has no hours, so it takes the shortest span of days in their place. */
function spanOf(query: URLSearchParams, isConverted: boolean): string {
  const span = query.get('span') ?? '30d'
  return isConverted && span === '48h' ? '7d' : span
}

function toolbar(data: RevenueOverTime, page: Page, isConverted: boolean): TemplateResult {
  const { series, reportingCurrency } = data
  const currencies = data.currencies.map((code): [string, string] => [code, code])
  if (reportingCurrency !== null) currencies.push([CONVERTED, `Total in ${reportingCurrency}`])
  const span = spanOf(page.query, isConverted)
  const spans = [...(isConverted ? DAILY_SPANS : SPANS)]
  if (span.includes('..')) spans.push([span, 'Chosen dates'])
  return html`<div class="toolbar">
    ${choices(page, 'currency', isConverted ? CONVERTED : data.currency, currencies)}
    ${choices(page, 'span', span, spans)}
    <span class="muted">${series[0]?.name} to ${series.at(-1)?.name}, ${data.timezone}</span>
  </div>`
}

function totals({ total, currency }: RevenueOverTime, fraudNote: string, more: Tile[] = []): TemplateResult {
  const amount = (value: string): TemplateResult => html`${number(value, 2)}<small> ${currency}</small>`
  const tiles: Tile[] = [
    ['Gross value', amount(total.gmv), counted(total.orders, 'order')],
    ['Net revenue', amount(total.net_revenue), 'after voids and money back'],
    ['Known fraud', amount(total.fraud_amount), fraudNote],
    ...more,
  ]
  return html`<ul class="tiles" aria-label="Totals">
    ${tiles.map(
      ([name, figure, note]) =>
        html`<li class="card"><h2>${name}</h2><p class="figure">${figure}</p><p class="muted">${note}</p></li>`,
    )}
  </ul>`
}

function amountColumns(heading: string): Column<NamedAmounts>[] {
  return [
    [heading, (row) => row.name, 'wide'],
    ['Orders', (row) => number(row.orders), 'number'],
    ['Gross', (row) => number(row.gmv, 2), 'number'],
    ['Net', (row) => number(row.net_revenue, 2), 'number'],
    ['Fraud', (row) => number(row.fraud_amount, 2), 'number'],
  ]
}

function figuresTable(heading: string, rows: NamedFigures[]): TemplateResult {
  const rate: Column<NamedFigures> = ['Fraud rate', (row) => percent(fraudRate(row)), 'number']
  return table<NamedFigures>(`By ${heading}`, [...amountColumns(heading), rate], rows)
}

function plot({ series, step }: RevenueOverTime, title: string, unit: string, lines: Plot['series']): TemplateResult {
  const labels = series.map(({ name }) => name)
  return card(
    title,
    chart({ description: `${title} in ${unit}`, unit, labels, series: lines }),
    `${unit} by the ${step}`,
  )
}

function amounts({ series }: RevenueOverTime, name: keyof Amounts): number[] {
  return series.map((row) => Number(row[name]))
}

function grossAndNet(data: RevenueOverTime, deductions: Deduction[]): TemplateResult {
  return html`<div class="columns uneven">
    ${plot(data, 'Revenue', data.currency, [
      { name: 'Gross value', kind: 'bar', colour: 'sky', values: amounts(data, 'gmv') },
      { name: 'Net revenue', kind: 'line', colour: 'blue', values: amounts(data, 'net_revenue') },
    ])}
    ${bridge(data.total.gmv, deductions, data.total.net_revenue, data.currency)}
  </div>`
}

function knownFraud(data: RevenueOverTime): TemplateResult {
  const values = amounts(data, 'fraud_amount')
  return plot(data, 'Known fraud', data.currency, [{ name: 'Fraud', kind: 'bar', colour: 'red', values }])
}

function chartsAsTable(rows: TemplateResult): TemplateResult {
  return html`<details class="card"><summary>The charts as a table</summary>${rows}</details>`
}

function drawOneCurrency(data: Revenue, page: Page): TemplateResult {
  const { total, series } = data
  const howToTotal = html`<p class="muted">For one total of all currencies, set <code>currency</code> in the file of
    <code>weir up --config</code>, and add rates with <code>weir import fx_rates</code>.</p>`
  const rates = series.map(fraudRate).map((rate) => rate && rate * 100)
  return html`${toolbar(data, page, false)}
    ${data.reportingCurrency === null && data.currencies.length > 1 ? howToTotal : nothing}
    ${totals(data, counted(total.fraud_orders, 'order'), [
      ['Fraud rate', percent(fraudRate(total)), 'of orders, as known so far'],
      [
        'Failed payments',
        percent(shareOf(total.failed_payments, total.orders)),
        counted(total.failed_payments, 'order'),
      ],
    ])}
    ${grossAndNet(data, [
      ['Void orders', total.void_amount],
      ['Refunds', total.refund_amount],
      ['Chargebacks', total.chargeback_amount],
    ])}
    <div class="columns">
      ${knownFraud(data)}
      ${plot(data, 'Fraud rate', '%', [{ name: 'Fraud rate', kind: 'line', colour: 'violet', values: rates }])}
    </div>
    <div class="columns">
      ${card('Top countries', figuresTable('Country', data.countries), data.currency)}
      ${card('Top payment methods', figuresTable('Method', data.methods), data.currency)}
    </div>
    ${chartsAsTable(figuresTable(data.step, series.toReversed()))}`
}

function leftOut({ unconverted: { orders, currencies }, currency }: ConvertedRevenue): TemplateResult {
  if (currencies.length === 0) return html`<p class="muted">Every currency had a rate, so nothing is left out.</p>`
  const what = `${orders > 0 ? `${counted(orders, 'order')} and any ` : ''}refunds or chargebacks`
  const text = `This total leaves out ${what} in ${new Intl.ListFormat('en').format(currencies)}, on days with no rate to ${currency}.`
  return notice('warn', html`${text} Add rates with <code>weir import fx_rates</code>.`)
}

function drawConverted(data: ConvertedRevenue, page: Page): TemplateResult {
  return html`${toolbar(data, page, true)} ${leftOut(data)} ${totals(data, 'as known so far')}
    ${grossAndNet(data, [['Void orders, refunds and chargebacks', data.deductions]])} ${knownFraud(data)}
    ${chartsAsTable(table(`By ${data.step}`, amountColumns(data.step), data.series.toReversed()))}`
}

export const revenue: View<Revenue | ConvertedRevenue | null> = {
  name: 'revenue',
  title: 'Revenue and fraud',
  summary: 'Up to the newest figures. Recent fraud grows as verdicts come in.',
  everyMs: 10_000,
  async load(query) {
    if (query.get('currency') !== CONVERTED) return get('revenue', query)
    const span = new URLSearchParams({ span: spanOf(query, true) })
    // A shared address can outlive the reporting currency.
    return (await get<ConvertedRevenue | null>('revenue/converted', span)) ?? get('revenue', query)
  },
  draw(data, page) {
    if (data === null) return noOrders()
    return 'unconverted' in data ? drawConverted(data, page) : drawOneCurrency(data, page)
  },
}
