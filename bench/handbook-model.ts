import { startPlatform } from '@weir/testkit'
import { operatingPoints, rankingOf } from '../packages/model/src/metrics.ts'
import { addDays } from '../packages/model/src/stored-orders.ts'
import { importHandbook } from './support/handbook.ts'

/** The split of the Fraud Detection Handbook (Le Borgne and others), whose data this is. */
const TRAIN = { from: '2018-07-25', to: '2018-07-31' }
const TEST = { from: '2018-08-08', to: '2018-08-14' }
/** On a test day, the cards with a fraud up to this many days before are known to be stolen, and left out. */
const KNOWN_AFTER_DAYS = 8
const CARDS_CHECKED = 100

interface Transaction {
  order_id: string
  user_id: string
  event_date: string
  label: number
}

type Scored = Transaction & { score: number }

const TEST_ROWS = `
  select order_id, user_id, event_date, label from silver.orders_enriched test
  where event_date between '${TEST.from}' and '${TEST.to}' and not exists (
    from silver.orders_enriched known where known.user_id = test.user_id and known.label = 1
      and known.event_date between '${TRAIN.from}' and test.event_date - ${KNOWN_AFTER_DAYS})
  order by created_ts, order_id`

/** The daily share of stolen cards among the highest-scored ones, leaving out those caught on earlier days. */
function cardPrecision(rows: readonly Scored[]): number {
  const caught = new Set<string>()
  let days = 0
  for (let date = TEST.from; date <= TEST.to; date = addDays(date, 1), days++) {
    const open = rows.filter((row) => row.event_date === date && !caught.has(row.user_id))
    const stolen = new Set(open.filter((row) => row.label === 1).map((row) => row.user_id))
    const ranked = new Set(open.sort((a, b) => b.score - a.score).map((row) => row.user_id))
    for (const card of ranked.values().take(CARDS_CHECKED)) if (stolen.has(card)) caught.add(card)
  }
  return caught.size / (days * CARDS_CHECKED)
}

/** Accuracy on the Handbook's test week, through `weir import`, `train` and `score`. */
export async function run(): Promise<Record<string, number>> {
  const platform = await startPlatform()
  try {
    await importHandbook(platform)
    const training = await platform.weir(['train', '--from', TRAIN.from, '--to', TRAIN.to, '--format', 'json'])
    if (training.stdout === '') throw new Error(training.stderr)
    const { version, promoted, metrics } = JSON.parse(training.stdout)
    const scored: { order_id: string; fraud_probability: number }[] = await platform.json([
      ...['score', '--model', version],
      ...['--from', TEST.from, '--to', TEST.to],
    ])
    const scores = new Map(scored.map((row) => [row.order_id, row.fraud_probability]))
    const transactions: Transaction[] = await platform.sql(TEST_ROWS)
    const rows = transactions.map((row) => ({ ...row, score: scores.get(row.order_id) as number }))
    const [probabilities, labels] = [rows.map((row) => row.score), rows.map((row) => row.label)]
    return {
      test_rows: rows.length,
      test_frauds: labels.filter(Boolean).length,
      test_frauds_foreseen: probabilities.reduce((sum, probability) => sum + probability, 0),
      ...rankingOf(operatingPoints(probabilities, labels)),
      card_precision_at_100: cardPrecision(rows),
      promoted: Number(promoted),
      validation_roc_auc: metrics.roc_auc,
      validation_average_precision: metrics.average_precision,
      validation_base_only_roc_auc: metrics.base_features_only.roc_auc,
      validation_base_only_average_precision: metrics.base_features_only.average_precision,
    }
  } finally {
    await platform.stop()
  }
}
