import { posix } from 'node:path'
import type { ZippedFile } from '../zip.ts'
import { type DateFormat, dateFormatOf } from './dates.ts'
import { readSharedStrings, type SharedStrings } from './strings.ts'
import { type Attributes, damagedWorkbook, parseXml } from './xml.ts'

/** Of sheets, links and styles. Excel itself stops at 65,490 styles. */
const ELEMENTS_MAX = 200_000

export interface Sheet {
  name: string
  isHidden: boolean
  part: ZippedFile
}

/** All that is needed to read a sheet's cells. */
export interface Workbook {
  sheets: Sheet[]
  strings: SharedStrings
  /** By the number of a cell's style. */
  dateFormats: (DateFormat | undefined)[]
  is1904: boolean
  /** Its writer asks for every formula to be computed on opening, as libraries that cannot compute them do. */
  isUncomputed: boolean
}

interface Link {
  id: string | undefined
  /** The last word of its type, which the strict and the usual namespaces share. */
  type: string
  path: string
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true'
}

/** The attributes of the elements at each of these places, given as `parent/name`. */
async function elementsOf(part: ZippedFile | undefined, ...places: string[]): Promise<Attributes[][]> {
  const found = places.map((): Attributes[] => [])
  const open: string[] = []
  if (part === undefined) return found
  await parseXml(part, {
    open(name, attributes) {
      const count = found[places.indexOf(`${open.at(-1)}/${name}`)]?.push(attributes) ?? 0
      if (count > ELEMENTS_MAX) throw damagedWorkbook(`it has more than ${ELEMENTS_MAX} of <${name}>`)
      open.push(name)
    },
    close: () => open.pop(),
  })
  return found
}

async function readDateFormats(part: ZippedFile | undefined): Promise<Workbook['dateFormats']> {
  const [formats = [], styles = []] = await elementsOf(part, 'numFmts/numFmt', 'cellXfs/xf')
  const codes = new Map(formats.map(({ numFmtId, formatCode }) => [Number(numFmtId), formatCode]))
  return styles.map(({ numFmtId }) => dateFormatOf(Number(numFmtId), codes.get(Number(numFmtId))))
}

export async function openWorkbook(files: readonly ZippedFile[]): Promise<Workbook> {
  const parts = new Map(files.map((file) => [posix.join('/', file.name).toLowerCase(), file]))

  function partAt(path: string): ZippedFile {
    const part = parts.get(path.toLowerCase())
    if (part === undefined) throw damagedWorkbook(`it lacks ${JSON.stringify(path)}`)
    return part
  }

  async function linksOf(path: string): Promise<Link[]> {
    const { dir, base } = posix.parse(path)
    const part = parts.get(posix.join(dir, '_rels', `${base}.rels`).toLowerCase())
    const [links = []] = await elementsOf(part, 'Relationships/Relationship')
    return links.map(({ Id, Type = '', Target = '' }) => ({
      id: Id,
      type: posix.basename(Type),
      path: posix.resolve(dir, Target.replaceAll('\\', '/')),
    }))
  }

  const path = (await linksOf('/')).find(({ type }) => type === 'officeDocument')?.path ?? '/xl/workbook.xml'
  const [sheets = [], [properties] = [], [calculation] = []] = await elementsOf(
    partAt(path),
    'sheets/sheet',
    'workbook/workbookPr',
    'workbook/calcPr',
  )
  const links = await linksOf(path)
  const linked = (type: string): string | undefined => links.find((link) => link.type === type)?.path
  const [stylesPath, stringsPath = ''] = [linked('styles'), linked('sharedStrings')]
  return {
    sheets: sheets.flatMap(({ name = '', state = 'visible', ...others }) => {
      const id = Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1]
      const link = links.find((link) => link.id === id)
      if (link === undefined) throw damagedWorkbook(`it lacks the sheet ${JSON.stringify(name)}`)
      return link.type === 'worksheet' ? { name, isHidden: state !== 'visible', part: partAt(link.path) } : []
    }),
    // Some writers link to shared strings that they never write. A cell that names one is found out later.
    strings: await readSharedStrings(parts.get(stringsPath.toLowerCase())),
    dateFormats: await readDateFormats(stylesPath === undefined ? undefined : partAt(stylesPath)),
    is1904: isTrue(properties?.date1904),
    isUncomputed: isTrue(calculation?.fullCalcOnLoad),
  }
}
