/** Money is a BigInt of ten-thousandths in sums, and text with four places in rows. */
export function units(amount) {
  const [whole, fraction = ''] = String(amount).split('.')
  return BigInt(whole + fraction.padEnd(4, '0'))
}

export function money(value) {
  const digits = (value < 0n ? -value : value).toString().padStart(5, '0')
  return `${value < 0n ? '-' : ''}${digits.slice(0, -4)}.${digits.slice(-4)}`
}

export const total = (rows, column) => rows.reduce((sum, row) => sum + units(row[column]), 0n)

/** Divides by a positive number, and rounds half away from zero. */
export const rounded = (dividend, divisor) =>
  dividend < 0n ? -rounded(-dividend, divisor) : (2n * dividend + divisor) / (2n * divisor)

export const divide = (part, whole) => (part == null || !Number(whole) ? null : Number(part) / Number(whole))
export const mean = (values) => (values.length ? values.reduce((a, b) => a + b, 0) / values.length : null)
export const distinct = (values) => new Set(values.filter((value) => value != null)).size
