/** For code that runs once for each route or schema. On Node 20 and 22 the array's own method takes ten times as long. */
export function flatMap<T, U>(items: readonly T[], expand: (item: T) => readonly U[]): U[] {
  const all: U[] = []
  for (const item of items) for (const part of expand(item)) all.push(part)
  return all
}
