import { foldName } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import type { Wishes } from './mapping.ts'
import { type Note, NULLS, type Table, type TableRow } from './table.ts'

const ECB_BASE = 'EUR'

/** Most must be known codes, which `bid` and `ask` are not; not all, since a new currency may be unknown to Node. */
function areCurrencies(names: readonly string[]): boolean {
  if (!names.every((name) => /^[a-z]{3}$/i.test(name))) return false
  const known = new Set(Intl.supportedValuesOf('currency'))
  return names.filter((name) => known.has(name.toUpperCase())).length > names.length / 2
}

/**
 * The European Central Bank's layout, a date and then a column for each currency, as a row for each rate. Each keeps
 * the number of the file's row. Undefined if the table has another layout, or if flags say how to read its columns.
 */
export function ecbRates(table: Table, { mapped, constants }: Wishes, note: Note): Table | undefined {
  const dateColumn = table.columns?.find((name) => foldName(name) === 'date')
  const quotes = table.columns?.filter((name) => name !== dateColumn) ?? []
  if (dateColumn === undefined || !areCurrencies(quotes) || mapped.size > 0 || constants.has('quote')) return undefined

  const base = constants.get('base')?.trim().toUpperCase() ?? ECB_BASE
  if (!constants.has('base') && quotes.some((quote) => quote.toUpperCase() === ECB_BASE)) {
    throw new UserError(
      `it has a column for each currency, but one is ${ECB_BASE}, so it is not the European Central Bank's; ` +
        'name the currency that its rates are for one of, as in --set base=USD',
    )
  }
  const layout = constants.has('base') ? 'a column for each currency' : "the European Central Bank's reference rates"
  note(`read as ${layout}: units of each currency for one ${base}. Each rate counts as a row, and N/A is no rate`)

  const names = ['date', 'quote', 'rate', ...(constants.has('base') ? [] : ['base'])]
  const isQuote = new Set(quotes.filter((quote) => quote.toUpperCase() !== base))
  function ratesOf(row: TableRow): TableRow[] {
    if (row.fault !== null) return [row]
    const date = row.values[row.names.indexOf(dateColumn as string)]
    return row.names.flatMap((quote, at) => {
      const rate = row.values[at] ?? ''
      const isRate = isQuote.has(quote) && rate !== '' && !NULLS.has(rate as string)
      return isRate ? { ...row, names, values: [date, quote, rate, base] } : []
    })
  }
  return {
    columns: names,
    delimiter: table.delimiter,
    async *batches() {
      for await (const rows of table.batches()) yield rows.flatMap(ratesOf)
    },
  }
}
