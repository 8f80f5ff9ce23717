import assert from 'node:assert/strict'
import { publicData, type TestPlatform } from '@weir/testkit'

const COLUMNS = {
  order_id: 'TRANSACTION_ID',
  created_ts: 'TX_DATETIME',
  user_id: 'CUSTOMER_ID',
  merchant_id: 'TERMINAL_ID',
  total_amount: 'TX_AMOUNT',
  is_fraud: 'TX_FRAUD',
}

/** Imports the Fraud Detection Handbook's transactions (Le Borgne and others), waits for gold, and counts them. */
export async function importHandbook(platform: TestPlatform): Promise<number> {
  const file = publicData('handbook', 'transactions.csv.gz')
  assert.ok(file, 'WEIR_PUBLIC_DATA must name a folder with handbook/transactions.csv.gz')
  const mapping = Object.entries(COLUMNS).flatMap(([field, column]) => ['--map', `${field}=${column}`])
  const { accepted } = await platform.json(['import', 'orders', file, ...mapping, '--set', 'currency=EUR'])
  await platform.wait(3_600)
  return accepted
}
