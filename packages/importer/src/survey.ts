import type { Field } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import type { Target } from './mapping.ts'
import { Profile } from './profile.ts'
import type { TableRow } from './table.ts'
import { dateClue } from './written-dates.ts'
import { idClue } from './written-ids.ts'
import { numberClue } from './written-numbers.ts'

const COLUMNS_MAX = 10_000

type Clue = NonNullable<ReturnType<typeof dateClue | typeof numberClue | typeof idClue>>

/** The first value that gave a clue, and how many did. */
export interface Sighting {
  row: number
  text: string
  count: number
}

export type Writing = 'date' | 'number' | 'id' | 'other'

/** One column as one field, or as no field. */
export interface Use extends Target {
  column: string
  rules: Field | undefined
  writing: Writing
  clues: Map<Clue, Sighting>
}

const CLUES: Record<Writing, (text: string) => Clue | undefined> = {
  date: dateClue,
  number: numberClue,
  id: idClue,
  other: () => undefined,
}

function writingOf(rules: Field | undefined, delimiter: string | null): Writing {
  if (rules?.kind === 'time' || rules?.kind === 'date') return 'date'
  if (rules && ['money', 'double', 'integer', 'long'].includes(rules.kind)) return 'number'
  return rules?.form === 'id' && delimiter !== null ? 'id' : 'other'
}

export function noteClue({ writing, clues }: Use, text: string, row: number): void {
  const clue = CLUES[writing](text.trim())
  if (clue === undefined) return
  const sighting = clues.get(clue)
  if (sighting) sighting.count++
  else clues.set(clue, { row, text, count: 1 })
}

export interface SurveyedColumn {
  uses: Use[]
  /** Of the rows that are taken. */
  profile: Profile
}

/** What a whole file shows of its columns. Its last row can be the one that settles how a column is written. */
export class Survey {
  /** In the order first seen. */
  readonly columns = new Map<string, SurveyedColumn>()
  /** How many rows are taken, and could be split into cells. */
  taken = 0
  readonly #fields: Readonly<Record<string, Field>>
  readonly #targetsOf: (column: string) => Target[]
  readonly #delimiter: string | null

  constructor(
    fields: Readonly<Record<string, Field>>,
    targetsOf: (column: string) => Target[],
    delimiter: string | null,
  ) {
    this.#fields = fields
    this.#targetsOf = targetsOf
    this.#delimiter = delimiter
  }

  get uses(): Use[] {
    return [...this.columns.values()].flatMap(({ uses }) => uses)
  }

  #meet(column: string): SurveyedColumn {
    if (this.columns.size >= COLUMNS_MAX) throw new UserError(`it has more than ${COLUMNS_MAX} different field names`)
    const uses = this.#targetsOf(column).map((target): Use => {
      const rules = target.field === undefined ? undefined : this.#fields[target.field]
      return { ...target, column, rules, writing: writingOf(rules, this.#delimiter), clues: new Map() }
    })
    const surveyed = { uses, profile: new Profile() }
    this.columns.set(column, surveyed)
    return surveyed
  }

  /** A row that is left out still shows how the file writes its dates and numbers. */
  add({ number, names, values, fault }: TableRow, isTaken: boolean): void {
    if (isTaken && fault === null) this.taken++
    for (let at = 0; at < names.length; at++) {
      const [column, value] = [names[at] as string, values[at]]
      if (value === undefined) continue
      const { uses, profile } = this.columns.get(column) ?? this.#meet(column)
      if (isTaken) profile.add(value, number)
      if (typeof value === 'string') for (const use of uses) noteClue(use, value, number)
    }
  }
}
