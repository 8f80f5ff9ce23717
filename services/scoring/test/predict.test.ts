import { openStore } from '@weir/delta'
import { BASE_FEATURES } from '@weir/features'
import { openPostgresLog } from '@weir/log'
import { ModelRegistry } from '@weir/model'
import { eventually, tempDir, testDatabase } from '@weir/testkit'
import { afterAll, describe, expect, test } from 'vitest'
import { stump } from '../../../packages/model/test/stump.ts'
import { startCopy } from './support.ts'

const { database, drop } = await testDatabase()
const log = await openPostgresLog(database)
const store = await openStore(tempDir())
const registry = new ModelRegistry(store)
const [scoring, other] = [await startCopy({ database, log, store }), await startCopy({ database, log, store })]
const sigmoid = (margin) => 1 / (1 + Math.exp(-margin))

afterAll(async () => {
  await Promise.all([scoring.stop(), other.stop()])
  await log.close()
  await drop()
})

const ordinary = { total_amount: 45, payment_risk_score: 0.1, is_3ds_authenticated: true, account_age_days: 700 }
const hostile = { total_amount: 3, payment_risk_score: 0.8, velocity_1h: 5, vpn_detected: 1, geo_mismatch: 1 }

describe('the starter model', () => {
  test('tells an ordinary order from a hostile one, and lists what it was not told', async () => {
    const { body } = await scoring.post('/predict', { transaction_id: 't1', ...ordinary, velocity_7d: null })
    expect(body).toMatchObject({ transaction_id: 't1', is_fraud: false, risk_level: 'low', model_version: 'starter' })
    expect(body.missing_features).toEqual(BASE_FEATURES.filter((name) => !(name in ordinary)))
    expect(body.latency_ms).toBeGreaterThan(0)
    expect((await scoring.post('/predict/', hostile)).body).toMatchObject({ is_fraud: true, risk_level: 'high' })
  })

  test('does not take missing values for signs of fraud', async () => {
    for (const [name, value] of Object.entries(ordinary)) {
      expect((await scoring.post('/predict', { [name]: value })).body.fraud_probability, name).toBeLessThan(0.05)
    }
  })

  test('scores a batch in order, in both forms, as it scores each alone', async () => {
    const transactions = [ordinary, hostile, { total_amount: '12.50' }]
    const alone = []
    for (const each of transactions) alone.push((await scoring.post('/predict', each)).body.fraud_probability)
    for (const body of [transactions, { transactions }]) {
      const { predictions } = (await scoring.post('/predict/batch', body)).body
      expect(predictions.map((prediction) => prediction.fraud_probability)).toEqual(alone)
    }
    expect((await scoring.post('/predict/batch', [])).body).toEqual({ predictions: [] })
  })
})

test('a numeric id comes back with every digit, whatever the content type', async () => {
  const body = '{"transaction_id":12345678901234567891,"total_amount":0.30000000000000004123}'
  expect((await scoring.post('/predict', body, {})).text).toContain('"transaction_id":12345678901234567891,')
  expect((await scoring.post('/predict/batch', `[${body}]`)).text).toContain(':12345678901234567891,')
})

test.each([
  ['/predict', { total_amount: 1, label: 1 }, 422, /validation error: label: is not a feature/],
  ['/predict', '{"__proto__":1}', 422, /__proto__: is not a feature/],
  ['/predict', { transaction_id: 't', total_amount: null }, 422, /no feature/],
  ['/predict', { total_amount: 'many' }, 422, /total_amount: must be a number/],
  ['/predict', { total_amount: '' }, 422, /must be a number/],
  ['/predict', { total_amount: [1] }, 422, /must be a number/],
  ['/predict', { total_amount: 1e39 }, 422, /at most 3.4e38/],
  ['/predict', { total_amount: 1, transaction_id: {} }, 422, /transaction_id/],
  ['/predict', [ordinary], 422, /must be an object/],
  ['/predict', '{"total_amount":', 422, /not JSON/],
  ['/predict', '', 422, /not JSON/],
  ['/predict', 'null', 422, /must be an object/],
  ['/predict', ' '.repeat(2 ** 20 + 1), 413, /over 1048576 bytes/],
  ['/predict/batch', [ordinary, { nope: 1 }], 422, /nope: .*at index 1/],
  ['/predict/batch', ordinary, 422, /must be an array/],
  ['/predict/batch', Array(10_001).fill({}), 413, /at most 10000/],
])('bad request %# is refused with its cause', async (path, body, status, message) => {
  expect(await scoring.post(path, body)).toMatchObject({ status, body: { message: expect.stringMatching(message) } })
})

test('pages of other sites are refused, and its own docs page is not', async () => {
  expect((await scoring.post('/model/reload', undefined, { origin: 'https://shop.example' })).status).toBe(403)
  expect((await scoring.post('/model/reload', undefined, { origin: scoring.url })).status).toBe(200)
})

test('OpenAPI describes the routes, and its examples are accepted', async () => {
  const { paths } = (await scoring.get('/openapi.json')).body
  expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/predict/batch', '/model', '/model/reload']))
  for (const path of ['/predict', '/score']) {
    const { requestBody, responses } = paths[path].post
    const { schema, example = schema.examples[0] } = requestBody.content['application/json']
    const { body } = await scoring.post(path, example)
    expect(Object.keys(body).sort()).toEqual(responses[200].content['application/json'].schema.required.toSorted())
  }
  expect((await scoring.get('/docs')).text).toContain('swagger')
  expect((await scoring.get('/model/report')).text).toContain('Fraud model starter')
})

describe('swapping models', () => {
  const margins = new Map()
  async function add(high) {
    const version = await registry.import(stump('velocity_1h', 3, -1, high), 0.5)
    margins.set(version, high)
    return version
  }

  test('under load no request fails, and each answer is of the version that it names', async () => {
    const versions = [await add(1), await add(2)]
    await registry.use(versions[0])
    await scoring.post('/model/reload')
    const replies = []
    let isSwapping = true
    const callers = Array.from({ length: 8 }, async () => {
      while (isSwapping) replies.push(await scoring.post('/predict', hostile))
    })
    for (let swap = 1; swap <= 8; swap++) {
      await registry.use(versions[swap % 2])
      expect((await scoring.post('/model/reload')).body.version).toBe(versions[swap % 2])
    }
    isSwapping = false
    await Promise.all(callers)
    expect(new Set(replies.map(({ body }) => body.model_version))).toEqual(new Set(versions))
    expect(replies.filter(({ body }) => body.fraud_probability !== sigmoid(margins.get(body.model_version)))).toEqual(
      [],
    )
  })

  test('an imported model reads its own features by name', async () => {
    const { body } = await scoring.post('/predict', { total_amount: 99 })
    expect(body).toMatchObject({
      fraud_probability: sigmoid(-1),
      risk_level: 'medium',
      missing_features: ['velocity_1h'],
    })
  })

  test('a copy that is told nothing follows latest', async () => {
    const version = await add(3)
    await registry.use(version)
    for (const copy of [scoring, other])
      await eventually(async () => (await copy.get('/model')).body.version === version)
  })

  test('a corrupt model leaves the old one serving, and says so until it is mended', async () => {
    const [old, version] = [await registry.latest(), await add(4)]
    const sound = await store.get(`models/${version}/model.json`)
    await store.put(`models/${version}/model.json`, sound.subarray(0, 100))
    await store.put('models/latest', version)
    expect(await scoring.post('/model/reload')).toMatchObject({ status: 409, text: expect.stringMatching(/damaged/) })
    await eventually(async () => (await other.metric('weir_model_stale')) === 1)
    for (const copy of [scoring, other]) {
      expect((await copy.post('/predict', hostile)).body.model_version).toBe(old)
      expect((await copy.get('/model')).body.problem).toMatch(/damaged/)
      expect((await copy.get('/ready')).status).toBe(200)
    }
    await store.put(`models/${version}/model.json`, sound)
    expect((await scoring.post('/model/reload')).body).toMatchObject({ version, problem: null })
  })
})
