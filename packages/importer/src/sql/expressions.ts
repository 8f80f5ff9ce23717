import { randomBytes } from 'node:crypto'
import { parseJson } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import type { Conventions } from '../conventions.ts'
import type { TableRow } from '../table.ts'
import { checkTree, type Names } from './check.ts'
import type { Kind, Operand, TypedColumn } from './operand.ts'
import { type Node, reasonOf, Sandbox, type Signature } from './sandbox.ts'
import { NUMBER_TYPE, typeTree, type Want } from './typing.ts'

/** Asking DuckDB why takes a query for each row. */
const EXPLANATIONS_MAX = 200
/** Stands for a cell that does not fit its type. No cast takes it, so it fails just the expressions that come to it. */
const MISFIT = '?'

export interface Term {
  /** For messages, such as `--compute total_amount`. */
  label: string
  sql: string
  want: Want
  /** Whether a quotient in it must be a decimal. */
  isExact?: boolean
}

/** What an expression gives for a row in which it cannot be computed. */
export const FAILED = Symbol('failed')

interface Input extends TypedColumn {
  operand: Operand
  kind: Kind
}

interface Bound {
  sql: string
  inputs: Input[]
  read(text: string): unknown
}

function about<T>({ label }: Pick<Term, 'label'>, work: () => Promise<T>): Promise<T> {
  return work().catch((error) => {
    throw new UserError(`${label}: ${error instanceof UserError ? error.message : reasonOf(error)}`)
  })
}

function readerOf(type: string): Bound['read'] {
  if (type === 'BOOLEAN') return (text) => text === 'true'
  if (!NUMBER_TYPE.test(type)) return (text) => text
  return (text) => (/\d/.test(text) ? parseJson(text.replace(/^(-?)\./, (_, sign) => `${sign}0.`)) : text)
}

/** Users' SQL expressions, computed for a batch of rows at a time. First `parse`, then survey the columns, then `bind`. */
export class Expressions {
  readonly #sandbox: Sandbox
  readonly #timezone: string
  readonly #trees = new Map<Term, { tree: Node; columns: Set<string> }>()
  readonly #bound = new Map<Term, Bound>()
  readonly #inputs: Input[] = []
  #signatures: Signature[] = []
  #explanations = 0

  private constructor(sandbox: Sandbox, timezone: string) {
    this.#sandbox = sandbox
    this.#timezone = timezone
  }

  /** `definitions` are expressions that the terms can use by name. */
  static async parse(
    terms: readonly Term[],
    definitions: Readonly<Record<string, string>>,
    timezone: string,
  ): Promise<Expressions> {
    const expressions = new Expressions(await Sandbox.open(timezone), timezone)
    await expressions.#parse(terms, definitions).catch((error) => {
      expressions.close()
      throw error
    })
    return expressions
  }

  async #parse(terms: readonly Term[], definitions: Readonly<Record<string, string>>): Promise<void> {
    const defined = new Map<string, Node>()
    for (const [label, sql] of Object.entries(definitions))
      defined.set(label, await about({ label }, () => this.#sandbox.parse(sql)))
    const callers = new Map<string, Term>()
    for (const term of terms) {
      const names: Names = { columns: new Set(), functions: new Set() }
      const tree = await about(term, async () => checkTree(await this.#sandbox.parse(term.sql), defined, names))
      this.#trees.set(term, { tree, columns: names.columns })
      for (const name of names.functions) callers.set(name, term)
    }
    this.#signatures = await this.#sandbox.signatures([...callers.keys()])
    for (const [name, { label }] of callers) {
      if (this.#signatures.some((signature) => signature.name === name)) continue
      throw new UserError(`${label}: ${name}() is not a function of DuckDB that computes a value from one row alone`)
    }
  }

  /** The columns that a term names. */
  columnsOf(term: Term): string[] {
    return [...(this.#trees.get(term)?.columns ?? [])]
  }

  get #from(): string {
    const columns = this.#inputs.map((_, at) => `, unnest(from_json($${at + 2}::varchar, '["varchar"]')) as c${at}`)
    return `from (select unnest(range($1::bigint)) as place${columns.join('')})`
  }

  /** `conventionsOf` is called once it is known which columns are numbers. */
  async bind(operands: ReadonlyMap<string, Operand>, conventionsOf: () => Conventions): Promise<void> {
    const prefix = `column_${randomBytes(8).toString('hex')}_`
    const mentions: { term: Term; operand: Operand; kind: Kind | undefined; isOptional: boolean }[] = []
    const printed = new Map<Term, string>()
    for (const [term, { tree }] of this.#trees) {
      const placeholder = (operand: Operand, kind: Kind | undefined, isOptional: boolean): string => {
        if (kind === 'number') operand.markAsNumber()
        return prefix + (mentions.push({ term, operand, kind, isOptional }) - 1)
      }
      const typing = { operands, signatures: this.#signatures, isExact: term.isExact ?? false, placeholder }
      printed.set(term, await about(term, async () => this.#sandbox.print(typeTree(tree, term.want, typing))))
    }
    const conventions = conventionsOf()
    const inputs = mentions.map(({ operand, kind }) => {
      const known = this.#inputs.find((input) => input.operand === operand && input.kind === kind)
      if (kind === undefined || known) return known
      this.#inputs.push({ ...operand.as(kind, conventions, this.#timezone), operand, kind })
      return this.#inputs.at(-1)
    })
    for (const [term, text] of printed) {
      const sql = text.replace(new RegExp(`${prefix}(\\d+)`, 'g'), (_, at) => {
        const input = inputs[at]
        const value = input?.sql(`c${this.#inputs.indexOf(input)}`) ?? 'null'
        return mentions[at]?.isOptional ? `try(${value})` : value
      })
      const own = inputs.filter((input, at): input is Input => input !== undefined && mentions[at]?.term === term)
      this.#bound.set(term, await about(term, () => this.#describe(term, sql, own)))
    }
  }

  async #describe({ want }: Term, sql: string, inputs: Input[]): Promise<Bound> {
    const columns = this.#inputs.map((_, at) => `, null::varchar as c${at}`).join('')
    const type = (
      await this.#sandbox.rows(`describe select ${sql} from (select 0 as place${columns})`)
    )[0]?.[1] as string
    const isEmpty = type === '"NULL"' || (type === 'INTEGER' && /\bnull\b/.test(sql))
    if (want === 'boolean' && type !== 'BOOLEAN' && !NUMBER_TYPE.test(type) && !isEmpty)
      throw new UserError(`it must be true or false, and is ${type}`)
    if (want === 'boolean') return { sql: `cast(${sql} as boolean)`, inputs, read: readerOf('BOOLEAN') }
    return { sql: /^(STRUCT|MAP)|\]$/.test(type) ? `to_json(${sql})` : sql, inputs, read: readerOf(type) }
  }

  #parameters(rows: readonly TableRow[]): string[] {
    const cellOf = (input: Input, row: TableRow): string | null => {
      const cell = row.fault === null ? input.cell(row) : null
      return cell === undefined ? MISFIT : cell
    }
    return [String(rows.length), ...this.#inputs.map((input) => JSON.stringify(rows.map((row) => cellOf(input, row))))]
  }

  /** For each term, its value in each row: null, `FAILED`, a number as `parseJson` gives it, a boolean, or text. */
  async evaluate(rows: readonly TableRow[]): Promise<Map<Term, unknown[]>> {
    // `try` gives null for an error, so a value is marked with `=` and a null is empty text.
    const lists = [...this.#bound.values()].map(
      ({ sql }) => `to_json(list(try(coalesce('=' || cast(${sql} as varchar), ''))))::varchar`,
    )
    const [results = []] = await about({ label: 'the expressions cannot be computed' }, () =>
      this.#sandbox.rows(`select ${lists.join(', ')} ${this.#from}`, this.#parameters(rows)),
    )
    return new Map(
      [...this.#bound].map(([term, { read, inputs }], at) => {
        const texts: (string | null)[] = JSON.parse(results[at] as string)
        const asText = inputs.filter(({ kind }) => kind === 'text')
        const resultOf = (text: string | null, place: number): unknown => {
          // No cast stops a misfit that is read as text.
          const isMisfit =
            text?.includes(MISFIT) && asText.some(({ cell }) => cell(rows[place] as TableRow) === undefined)
          return text === null || isMisfit ? FAILED : text === '' ? null : read(text.slice(1))
        }
        return [term, texts.map(resultOf)]
      }),
    )
  }

  /** Why the term failed for this row. */
  async explain(term: Term, row: TableRow): Promise<string> {
    const { sql, inputs } = this.#bound.get(term) as Bound
    let reason = inputs.find(({ cell }) => cell(row) === undefined)?.misfit(row)
    if (reason === undefined && this.#explanations++ < EXPLANATIONS_MAX) {
      reason = await this.#sandbox
        .rows(`select ${sql} ${this.#from}`, this.#parameters([row]))
        .then(() => undefined, reasonOf)
    }
    return `${term.label}: ${reason ?? 'it cannot be computed for this row'}`
  }

  close(): void {
    this.#sandbox.close()
  }
}
