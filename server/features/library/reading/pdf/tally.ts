/** Adds up a weight for each key. */
export function tally<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key, weightOf: (item: T) => number = () => 1) {
  const totals = new Map<Key, number>();
  for (const item of items) totals.set(keyOf(item), (totals.get(keyOf(item)) ?? 0) + weightOf(item));
  return totals;
}

export function commonest<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key, weightOf?: (item: T) => number) {
  return [...tally(items, keyOf, weightOf)].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The fraction of the items that pass the test; 0 of none. */
export function shareOf<T>(items: T[], test: (item: T, at: number) => boolean): number {
  return items.length ? items.filter(test).length / items.length : 0;
}

/** Cuts a sequence into groups, starting a new one wherever `startsGroup` says so. */
export function splitWhere<T>(items: T[], startsGroup: (item: T, previous: T, group: T[]) => boolean): T[][] {
  const groups: T[][] = [];
  for (const item of items) {
    const group = groups.at(-1) ?? [];
    const previous = group.at(-1);
    if (previous === undefined || startsGroup(item, previous, group)) groups.push([item]);
    else group.push(item);
  }
  return groups;
}
