import type { Flaw } from './cells.ts'

const PLACES_SHOWN_MAX = 5

type Subject = Flaw | 'totals' | 'hidden' | 'outside' | 'merged' | 'full' | 'mixed'

const NOTES: Record<Subject, string> = {
  error: 'cells that hold an error are read as text such as #DIV/0!, which is no number or date',
  uncomputed:
    'formulas with no stored value are read as the text #UNCOMPUTED!; compute and save the workbook in a spreadsheet',
  rounded: 'numbers of more than 15 digits have lost their last ones, and cannot be ids; export them as text',
  full: 'the sheet is filled to the last row that Excel has, so it may hold only part of the data',
  mixed:
    'a column has both date cells and dates as text; if a spreadsheet made it from CSV, it may have swapped day and month, so import the CSV',
  totals: 'rows of totals are left out',
  hidden: 'hidden rows are read like the others, also those that a filter hides',
  outside: 'cells to the right of the header are in no named column',
  merged: 'of cells merged over several rows, text and dates count for each row, and a number only for the first',
}

/** Gathers what the user should know of a sheet, with the first few places of each kind. */
export class SheetNotes {
  readonly #found = new Map<Subject, { places: string[]; count: number }>()

  add(subject: Subject, place: string): void {
    const found = this.#found.get(subject) ?? { places: [], count: 0 }
    this.#found.set(subject, found)
    if (++found.count <= PLACES_SHOWN_MAX) found.places.push(place)
  }

  texts(): string[] {
    return [...this.#found].map(([subject, { places, count }]) => {
      const more = count > places.length ? ` and ${count - places.length} more` : ''
      return `${NOTES[subject]} (${places.join(', ')}${more})`
    })
  }
}
