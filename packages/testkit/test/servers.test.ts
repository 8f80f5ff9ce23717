import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3'
import kafkajs from 'kafkajs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { eventually, startCluster, type TestCluster } from '../src/index.ts'

let cluster: TestCluster
beforeAll(async () => {
  cluster = await startCluster()
})
afterAll(async () => {
  await cluster?.stop()
  await cluster?.stop()
})

test('services in processes of their own carry an order to gold, and wait names the one that is missing', async () => {
  const order = (order_id) => ({ order_id, created_ts: '2024-01-01', total_amount: '1.25', currency: 'GBP' })
  const [silver] = cluster.copies('silver')
  expect((await silver.stop()).code).toBe(0)
  expect((await cluster.post('/ingest-orders', [order('a'), order('b')])).status).toBe(200)
  const { code, stderr } = await cluster.weir(['wait', '--timeout', '4'])
  expect(code).toBe(1)
  expect(stderr).toMatch(/still waiting for .*silver \(2 of orders\).*; silver is not running/)
  await silver.start()
  await cluster.wait()
  expect(await cluster.sql('select gmv from gold.revenue_daily')).toEqual([{ gmv: 2.5 }])
  expect(await cluster.warehouse('select gmv from gold.revenue_daily')).toEqual([{ gmv: 2.5 }])
})

test('while Postgres is away services say that they are not ready, and one that is starting waits', async () => {
  const [gold] = cluster.copies('gold')
  const [silver] = cluster.copies('silver')
  const ready = async ({ url }) => (await fetch(`${url}/ready`)).text()
  await silver.stop('SIGKILL')
  await cluster.postgres.stop()
  const starting = silver.start()
  await eventually(async () => expect(await ready(gold)).toContain('unavailable'))
  await eventually(async () => expect(await ready(silver)).toContain('waiting to start: cannot use Postgres'))
  await cluster.postgres.start()
  await starting
  await eventually(async () => expect(await ready(gold)).toBe('{"status":"ready"}'))
})

test('Kafka gives back committed records only, and keeps them over a restart', async () => {
  const { kafka } = cluster
  await kafka.createTopics(['notes', 'spare'], 2)
  await kafka.send('notes', [{ partition: 0, key: 'k', value: 'kept', headers: { h: '1' } }])
  const client = new kafkajs.Kafka({ brokers: kafka.brokers, logLevel: kafkajs.logLevel.NOTHING })
  const producer = client.producer({ transactionalId: 't', idempotent: true, maxInFlightRequests: 1 })
  await producer.connect()
  const transaction = await producer.transaction()
  await transaction.send({ topic: 'notes', messages: [{ partition: 1, value: 'aborted' }] })
  await transaction.abort()
  await producer.disconnect()

  const consumer = client.consumer({ groupId: 'worker', maxWaitTimeInMs: 100 })
  await consumer.subscribe({ topic: 'notes' })
  await consumer.run({ eachMessage: async () => {} })
  await kafka.waitForGroup('worker')
  await consumer.disconnect()
  await kafka.deleteTopics(['spare'])

  await kafka.stop()
  await kafka.stop()
  await kafka.start()
  expect(await eventually(() => kafka.readAll('notes'))).toEqual([
    { partition: 0, offset: 0, key: 'k', value: Buffer.from('kept'), headers: { h: '1' } },
  ])
})

test('S3 lets one of many racing writers create a key, and keeps it over a restart', async () => {
  const { s3 } = cluster
  const { endpoint, region, credentials, bucket: Bucket } = s3
  const client = new S3Client({ endpoint, region, credentials, forcePathStyle: true })
  const winners: string[] = []
  for (let round = 0; round < 3; round++) {
    const bodies = Array.from({ length: 12 }, (_, writer) => `writer ${writer}`)
    const puts = bodies.map((Body) =>
      client.send(new PutObjectCommand({ Bucket, Key: `race/${round}`, Body, IfNoneMatch: '*' })),
    )
    const results = await Promise.allSettled(puts)
    const won = bodies.filter((_, index) => results[index].status === 'fulfilled')
    expect(won).toHaveLength(1)
    winners.push(won[0])
  }
  await s3.stop()
  await s3.start()
  for (const [round, winner] of winners.entries()) {
    const { Body } = await eventually(() => client.send(new GetObjectCommand({ Bucket, Key: `race/${round}` })))
    expect(await Body.transformToString()).toBe(winner)
  }
})
