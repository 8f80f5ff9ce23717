import type { Field } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import type { Target } from './mapping.ts'
import type { Table } from './table.ts'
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

export interface Survey {
  rows: number
  /** By column, in the order first seen. */
  uses: Map<string, Use[]>
}

const CLUES: Record<Writing, (text: string) => Clue | undefined> = {
  date: dateClue,
  number: numberClue,
  id: idClue,
  other: () => undefined,
}

function writingOf(rules: Field | undefined, table: Table): Writing {
  if (rules?.kind === 'time' || rules?.kind === 'date') return 'date'
  if (rules && ['money', 'double', 'integer', 'long'].includes(rules.kind)) return 'number'
  return rules?.form === 'id' && table.delimiter !== null ? 'id' : 'other'
}

/** Reads the whole file once before any of it is sent, since its last row can be the one that settles a column. */
export async function surveyTable(
  table: Table,
  fields: Readonly<Record<string, Field>>,
  targetsOf: (column: string) => Target[],
  onRows: (rows: number) => void,
): Promise<Survey> {
  const survey: Survey = { rows: 0, uses: new Map() }

  function meet(column: string): Use[] {
    if (survey.uses.size >= COLUMNS_MAX) throw new UserError(`it has more than ${COLUMNS_MAX} different field names`)
    const uses = targetsOf(column).map((target): Use => {
      const rules = target.field === undefined ? undefined : fields[target.field]
      return { ...target, column, rules, writing: writingOf(rules, table), clues: new Map() }
    })
    survey.uses.set(column, uses)
    return uses
  }

  for await (const rows of table.batches()) {
    for (const { number, names, values } of rows) {
      for (let at = 0; at < names.length; at++) {
        const [column, text] = [names[at] as string, values[at]]
        for (const { writing, clues } of survey.uses.get(column) ?? meet(column)) {
          const clue = typeof text === 'string' ? CLUES[writing](text.trim()) : undefined
          if (clue === undefined) continue
          const sighting = clues.get(clue)
          if (sighting) sighting.count++
          else clues.set(clue, { row: number, text: text as string, count: 1 })
        }
      }
    }
    survey.rows += rows.length
    onRows(survey.rows)
  }
  return survey
}
