import { zipOf } from './write-zip.ts'

const RELATIONS = 'http://purl.oclc.org/ooxml/officeDocument/relationships'

function cellOf(cell) {
  if (cell === null) return '<c/>'
  if (typeof cell === 'number') return `<c><v>${cell}</v></c>`
  return cell.startsWith('<c') ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`
}

/** A row is XML or a list of cells, and a cell is XML, text, a number or null. */
export function sheetOf(rows, after = '') {
  const xml = rows.map((row) => (typeof row === 'string' ? row : `<row>${row.map(cellOf).join('')}</row>`))
  return `<worksheet><sheetData>${xml.join('')}</sheetData>${after}</worksheet>`
}

/** The files of a strict workbook of `{name: sheet}`, sheets first. Style 1 has `format`, a built-in's number or a code. */
export function partsOf(sheets, { format = 0, strings = [], settings = '', hidden = [] } = {}) {
  const names = Object.keys(sheets)
  const link = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`
  const isCode = typeof format === 'string'
  const code = isCode ? `<numFmts><numFmt numFmtId="164" formatCode='${format}'/></numFmts>` : ''
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}"${hidden.includes(name) ? ' state="hidden"' : ''}/>`,
  )
  const links = names.map((_, at) => link(`s${at}`, 'worksheet', `/xl/s${at}.xml`))
  return {
    ...Object.fromEntries(names.map((name, at) => [`xl/s${at}.xml`, sheets[name]])),
    'xl/t.xml': `<sst>${strings.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    'xl/f.xml': `<styleSheet>${code}<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="${isCode ? 164 : format}"/></cellXfs></styleSheet>`,
    'xl/book.xml': `<workbook xmlns:r="${RELATIONS}">${settings}<sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/book.xml.rels': `<Relationships>${links.join('')}${link('t', 'sharedStrings', 't.xml')}${link('f', 'styles', 'f.xml')}</Relationships>`,
    '_rels/.rels': `<Relationships>${link('b', 'officeDocument', 'xl/book.xml')}</Relationships>`,
  }
}

export function workbookOf(rows, options = {}) {
  return zipOf(partsOf({ Orders: sheetOf(rows, options.after) }, options))
}
