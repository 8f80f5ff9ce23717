// Makes test/fixtures/upgrade/0.1.0.tar.zst, a data folder whose figures that release got wrong. To run it, copy this
// folder, test/books and the revenue cases into a checkout of that release.
import assert from 'node:assert'
import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { avroSchemaOf, streamNamed } from '@weir/contracts'
import { assetPath } from '@weir/runtime'
import { queryOnce, startPlatform } from '@weir/testkit'
import { NET_BY_DATE, REVENUE_CASES, sendEach } from '../books/cases.ts'
import { pack } from '../stored-data/archive.ts'
import { score } from '../stored-data/visit.ts'

const PASSWORD = 'fixture'

// The model is trained apart, so that its orders need not be in the fixture.
const trainer = await startPlatform()
await trainer.json(['generate', '--seed', '1', '--days', '30'])
await trainer.wait()
assert((await trainer.json(['train'])).promoted)
await trainer.stop()

const dataDir = join(trainer.dataDir, 'fixture')
cpSync(join(trainer.dataDir, 'lake/models'), join(dataDir, 'lake/models'), { recursive: true })
const platform = await startPlatform({ dataDir })

// A producer has given orders a column of its own, whose name the next release takes for a field of another type.
const schema = avroSchemaOf(streamNamed('orders'))
schema.fields.push({ name: 'refunded_amount', type: ['null', 'double'], default: null })
const registered = await fetch(`${platform.endpoints.registry}/subjects/orders-value/versions`, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ schema: JSON.stringify(schema) }),
})
assert.equal(registered.status, 200)

await sendEach(
  platform,
  REVENUE_CASES.flatMap(({ events }) => events),
)
await platform.wait()
await platform.json(['run', 'dbt_transformations'])
const recorded = { scored: await score(platform), net: await platform.warehouse(NET_BY_DATE) }
// The job's log names the folders of the machine that made it.
await queryOnce(platform.endpoints.postgres, 'truncate weir.job_logs')
await queryOnce(platform.endpoints.postgres, `alter role current_user password '${PASSWORD}'`)
await platform.stop()

writeFileSync(join(dataDir, 'postgres/password'), PASSWORD)
writeFileSync(join(dataDir, 'recorded.json'), JSON.stringify(recorded))
const file = assetPath('test/fixtures/upgrade/0.1.0.tar.zst')
mkdirSync(dirname(file), { recursive: true })
pack(dataDir, ['lake', 'postgres/data', 'postgres/password', 'recorded.json'], file)
console.log(file)
