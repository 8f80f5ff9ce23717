/** Column names that can be the keys of one object. A repeated one is numbered, as DuckDB's driver does it: `id`, `id:1`. */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>()
  return names.map((name) => {
    const earlier = counts.get(name) ?? 0
    counts.set(name, earlier + 1)
    return earlier === 0 ? name : `${name}:${earlier}`
  })
}
