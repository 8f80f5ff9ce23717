import type { Stream } from '@weir/contracts'
import { labelOf } from '../convert.ts'
import { REPEATS } from '../options.ts'
import { QuestionError } from '../question.ts'
import type { Note } from '../table.ts'
import { counted, shownTotals } from '../wording.ts'
import { type Query, sqlText } from './fact-store.ts'
import { amountField, moneyFields } from './facts.ts'
import type { Stage } from './stage.ts'

// Each way to treat rows of one id leaves a view `standing`, with the facts of the events that will count.

/** A row's place is added to a multiple of this, so that one `min` or `max` orders the rows and names the one found. */
const PLACES = '(1::hugeint << 40)'
/** No time is this far from the epoch. */
const BEYOND_TIME = '(1::hugeint << 60)'
const AMOUNT_END = '100000000000000'
const ANSWER_LABELS = {
  sum: 'They are line items: add up their amounts',
  first: 'Take the first row of each id',
  last: 'Take the last row of each id',
}

export function amountColumn(stream: Stream): string {
  const at = moneyFields(stream).indexOf(amountField(stream) as string)
  return at < 0 ? 'null::decimal(18, 4)' : `money_${at}`
}

/** Whether rows of one id that differ stop the import. A rate has no id, and of other streams the first row stands. */
export function asksAboutRepeats({ identity }: Stream): boolean {
  return identity.kind === 'update' && identity.and === undefined
}

interface Example {
  key: string
  first: string
  last: string
  ids: string
}

/** The first group whose rows differ in `column`, with two such rows. */
async function differing(query: Query, column: string, groupBy: string): Promise<Example | undefined> {
  const [example] = await query<Example>(`
    select key, least(a, b) as first, greatest(a, b) as last, count(*) over () as ids from (
      select key, arg_min(row, ${column}) as a, arg_max(row, ${column}) as b from facts where not is_refused
      group by ${groupBy} having min(${column}) <> max(${column})
    ) order by first limit 1`)
  return example
}

function described(stream: Stream, { key, first, last, ids }: Example): string {
  const others = Number(ids) > 1 ? `, as do those of ${counted(Number(ids) - 1, 'more id')}` : ''
  return `rows ${first} and ${last} both have ${labelOf(stream, JSON.parse(key))}${others}`
}

async function askWhichCounts(query: Query, stream: Stream, example: Example): Promise<never> {
  const amount = amountColumn(stream)
  const totals = await query<Record<string, string>>(`
    select currency, sum(sum) as sum, sum(first) as first, sum(last) as last from (
      select currency, sum(${amount}) as sum, arg_min(${amount}, place) as first, arg_max(${amount}, place) as last
      from facts where not is_refused group by key, currency
    ) group by currency having sum(sum) is not null order by currency`)
  const choices = REPEATS.filter((repeats) => repeats !== 'sum' || amountField(stream) !== undefined).map((repeats) => {
    const total = shownTotals(totals.map((row) => ({ currency: row.currency ?? null, amount: row[repeats] ?? '0' })))
    return { repeats, total: total && ` (${total})` }
  })
  const version = stream.identity.kind === 'update' && stream.identity.version
  const text =
    `${described(stream, example)}, and differ in more than their status and times${version ? `, with no ${version} to order them` : ''}; ` +
    `say what counts with ${choices.map(({ repeats, total }) => `--repeats ${repeats}${total}`).join(', ')}`
  throw new QuestionError([
    {
      text,
      answers: choices.map(({ repeats, total }) => ({ label: ANSWER_LABELS[repeats] + total, flags: { repeats } })),
    },
  ])
}

/** Every row is sent, and silver's rule for the stream decides which stands. */
async function keepAll(query: Query, { stream }: Stage, note: Note, hasPreset: boolean): Promise<void> {
  const winner =
    stream.identity.kind === 'update'
      ? `max(((coalesce(version + ${BEYOND_TIME}, 0) * 8) + rank) * ${PLACES} + place) % ${PLACES}`
      : 'min(place)'
  await query(
    `create table winners as select (${winner})::bigint as place from facts where not is_refused group by key`,
  )
  await query('create view standing as from facts semi join winners using (place)')
  const [row] = await query<{ repeats: string }>(
    'select count(*) - (select count(*) from winners) as repeats from facts where not is_refused',
  )
  const repeats = Number(row?.repeats)
  if (repeats === 0) return
  const example = asksAboutRepeats(stream) ? await differing(query, 'substance', 'key, version') : undefined
  if (example) await askWhichCounts(query, stream, example)
  const isSummable = !hasPreset && stream.identity.kind !== 'content' && amountField(stream) !== undefined
  const same = stream.identity.kind === 'content' ? 'content' : 'id'
  note(
    `${stream.name}: ${counted(repeats, 'row')} with the ${same} of another; each ${same} counts once${isSummable ? ' (line items need --repeats sum)' : ''}`,
  )
}

function writeKept(query: Query, stage: Stage, rows: string): Promise<unknown> {
  return query(`copy (select line from (${rows}) order by place) to ${sqlText(stage.keptPath)}
    (format csv, header false, delimiter '\t', quote '', escape '')`)
}

async function keepOne(query: Query, stage: Stage): Promise<void> {
  await query(`create table winners as
    select ${stage.repeats === 'first' ? 'min' : 'max'}(place) as place from facts where key is not null group by key
    union all select place from facts where key is null`)
  await query('create view standing as from facts semi join winners using (place) where not is_refused')
  await writeKept(query, stage, `select place, '[' || place || ']' as line from winners`)
}

/** The sum is sent with the other fields of its earliest line, and of several such the fullest. */
async function keepSums(query: Query, stage: Stage, note: Note): Promise<void> {
  const { stream } = stage
  const money = moneyFields(stream).map((name, at) => ({ name, column: `money_${at}` }))
  const amount = amountColumn(stream)
  const faults = money.flatMap(({ name, column }) => [
    ...(stream.fields[name]?.nonNegative
      ? [`when ${column} < 0 then '${name}: must be 0 or more, but the rows of its id add up to ' || ${column}`]
      : []),
    `when abs(${column}) >= ${AMOUNT_END} then '${name}: the rows of its id add up to more than an amount can hold'`,
  ])
  await query(`create table sums as
    select *, case
      when refused_row is not null then 'row ' || refused_row || ' of the same id is refused, so their sum would be wrong'
      when has_currencies then 'the rows of its id are in different currencies'
      when place is null then '' ${faults.join(' ')} end as fault
    from (
      select key, count(*) as lines, min(row) filter (is_refused) as refused_row,
        (min(((coalesce(time, 0) + ${BEYOND_TIME}) * 65536 - filled) * ${PLACES} + place) filter (is_complete) % ${PLACES})::bigint as place,
        min(hash(currency)) filter (currency is not null) <> max(hash(currency)) filter (currency is not null) as has_currencies,
        min(is_void::int * 2 + is_chargeback::int) <> max(is_void::int * 2 + is_chargeback::int) or min(is_chargeback) <> max(is_chargeback) as is_mixed,
        min(date) <> max(date) as has_dates, min(${amount}) = max(${amount}) as is_level,
        sum(refunded) as refunded, ${money.map(({ column }) => `sum(${column}) as ${column}`)}
      from facts where key is not null group by key
    )`)
  const [found] = await query<Record<'mixed' | 'dated' | 'level' | 'several', string>>(`
    select count(*) filter (is_mixed) as mixed, count(*) filter (has_dates) as dated,
      count(*) filter (is_level) as level, count(*) as several from sums where lines > 1`)
  if (Number(found?.mixed) > 0) {
    const example = (await differing(query, 'is_void', 'key')) ?? (await differing(query, 'is_chargeback', 'key'))
    const text = `${described(stream, example as Example)}, but only one is void, reversed or a chargeback, so they have no one sum; leave some out with --where`
    throw new QuestionError([{ text, answers: [] }])
  }
  if (Number(found?.dated) > 0)
    note(
      `${stream.name}: the rows of ${counted(Number(found?.dated), 'id')} have different dates, and each sum is booked on its earliest`,
    )
  if (Number(found?.several) > 2 && found?.level === found?.several) {
    note(
      `${stream.name}: all rows of one id have the same amount; if that is the whole order's, --repeats first is right and sum is not`,
    )
  }
  await query(`create view standing as
    select facts.* replace (sums.refunded as refunded, ${money.map(({ column }) => `sums.${column} as ${column}`)})
    from facts join sums using (place) where fault is null`)
  await writeKept(
    query,
    stage,
    `select place, if(lines = 1, json_array(place), json_array(place, null, null, [${money.map(({ column }) => `${column}::varchar`)}])) as line
     from sums where fault is null
     union all
     select facts.place, json_array(facts.place, key, fault) from facts join (select key, fault from sums where fault is not null) using (key)
     union all
     select place, json_array(place) from facts where key is null`,
  )
}

/** Settles which rows are sent and which events will stand, or throws the question that the user must answer. */
export function resolveRepeats(query: Query, stage: Stage, note: Note, hasPreset: boolean): Promise<void> {
  if (stage.repeats === undefined) return keepAll(query, stage, note, hasPreset)
  return stage.repeats === 'sum' ? keepSums(query, stage, note) : keepOne(query, stage)
}

/** How many rows are refused, and how many give no event of their own. Call it after `resolveRepeats`. */
export async function countRows(query: Query, { repeats, count }: Stage): Promise<{ refused: number; merged: number }> {
  const [refusedSql, eventsSql] = {
    none: ['from facts where is_refused', 'from facts where not is_refused'],
    one: ['from facts semi join winners using (place) where is_refused', 'from standing'],
    sum: [
      'from facts where key is null or key in (select key from sums where fault is not null)',
      'from sums where fault is null',
    ],
  }[repeats === undefined ? 'none' : repeats === 'sum' ? 'sum' : 'one']
  const [row] = await query<{ refused: string; events: string }>(
    `select (select count(*) ${refusedSql}) as refused, (select count(*) ${eventsSql}) as events`,
  )
  return { refused: Number(row?.refused), merged: count - Number(row?.refused) - Number(row?.events) }
}
