import { randomUUID } from 'node:crypto'
import type { Duck } from '@weir/delta'

export function scratchName(): string {
  return `gold_${randomUUID().replaceAll('-', '')}`
}

/** DuckDB tables for rows that several queries read. */
export class ScratchTables {
  readonly #duck: Duck
  readonly #names: string[] = []

  constructor(duck: Duck) {
    this.#duck = duck
  }

  /** Stores the result of a query, and gives the table's name. */
  async create(selectSql: string): Promise<string> {
    const name = scratchName()
    await this.#duck.run(`create table ${name} as ${selectSql}`)
    this.#names.push(name)
    return name
  }

  async dropAll(): Promise<void> {
    for (const name of this.#names.splice(0)) await this.#duck.run(`drop table ${name}`)
  }
}
