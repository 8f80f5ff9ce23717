import { setFlagsFromString } from 'node:v8'
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  type ImportOptions,
  type IngestClient,
  importFile,
  ProgressBar,
  type RefusedRow,
} from '@weir/importer'
import { printable } from '@weir/runtime'
import { type Command, Option } from 'commander'
import { action, EXIT_INTERRUPTED, interruption, numberFrom, repeated } from '../command.ts'
import { connectIngest } from '../ingest-client.ts'
import { printValue } from '../output.ts'

/** Every refused row is named on stderr; the JSON result lists this many. */
const REFUSALS_LISTED_MAX = 1_000
const EXIT_SOME_REFUSED = 3

const HELP = `
Columns match fields whatever their case, spaces, hyphens or underscores. The whole file is checked
before a row is sent. Importing a file again changes nothing past bronze.

Exit codes: 0 all accepted; 3 some rows refused, each named and kept as a dead letter;
2 unusable file or flags, nothing sent; 1 Weir could not be reached.

Examples:
  weir import orders orders.csv.gz
  weir import orders invoices.csv --map order_id=InvoiceNo --map created_ts=InvoiceDate \\
    --map total_amount=Total --set currency=GBP --timezone Europe/London
  weir import fx_rates eurofxref-hist.csv
  weir import taxi_trips trips.parquet --rate 360 --restamp`

type Flags = Pick<ImportOptions, 'map' | 'set' | 'timezone' | 'rate' | 'restamp' | 'dateOrder' | 'decimal' | 'encoding'>

export function define(command: Command): void {
  command
    .argument('<stream>', 'such as orders, refunds, fx_rates or taxi_trips')
    .argument('<file>', 'CSV, TSV, JSON, JSON Lines or Parquet, gzipped or not; - for standard input')
    .option('--map <field=Column>', 'take a field from a column of another name (repeatable)', repeated)
    .option('--set <field=value>', 'give a field this value in every row (repeatable)', repeated)
    .option(
      '--timezone <zone>',
      "the zone of times that carry none; bare dates keep their date (default: the business's, or the stream's own)",
    )
    .option('--rate <n>', 'rows a second (default: no limit)', numberFrom(0.01, 1e7))
    .option('--restamp', 'set event time to now')
    .addOption(new Option('--date-order <order>', 'how to read dates such as 03/04/2024').choices(DATE_ORDERS))
    .addOption(new Option('--decimal <mark>', 'the decimal mark of numbers such as 1,234').choices(DECIMAL_MARKS))
    .option('--encoding <name>', 'of text that is not Unicode, such as windows-1251')
    .addHelpText('after', HELP)
  action<Flags>(command, async (parts, { options, args: [stream = '', file = ''], format }) => {
    // Left alone, V8 grows its young heap for as long as rows keep coming, by some 80 MB that nothing needs.
    setFlagsFromString('--semi-space-growth-factor=1')
    const signal = interruption()
    const bar = new ProgressBar(process.stderr)
    const say = (line: string): void => bar.say(printable(line))
    const errors: Pick<RefusedRow, 'row' | 'reason'>[] = []
    let client: IngestClient | undefined
    let sent = 0
    const connect = async (): Promise<IngestClient> => {
      client ??= await connectIngest(parts, { signal, onWait: (reason) => say(`${reason}; waiting`) })
      return client
    }
    try {
      const result = await importFile(connect, {
        ...options,
        stream,
        file,
        signal,
        onNote: (text) => say(`note: ${text}`),
        onRefused({ row, label, reason }) {
          say(`row ${row}${label ? ` (${label})` : ''} refused: ${reason}`)
          if (errors.length < REFUSALS_LISTED_MAX) errors.push({ row, reason })
        },
        onProgress(done, total) {
          if (total !== null) sent = done
          bar.update(done, total)
        },
      }).finally(() => bar.clear())
      const kept = result.rejected > 0 ? ' and kept as dead letters (see `weir dlq list`)' : ''
      const text = `${stream}: ${result.accepted} rows accepted, ${result.rejected} refused${kept}.`
      await printValue(format, { stream, ...result, errors }, text)
      return result.rejected === 0 ? 0 : EXIT_SOME_REFUSED
    } catch (error) {
      if (sent > 0 || signal.aborted) say(`stopped after ${sent} rows; it is safe to import the file again`)
      if (signal.aborted) return EXIT_INTERRUPTED
      throw error
    } finally {
      client?.close()
    }
  })
}
