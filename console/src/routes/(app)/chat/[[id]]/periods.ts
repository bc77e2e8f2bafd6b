type Period = 'today' | 'yesterday' | 'week' | 'earlier';

const DAY_MS = 24 * 60 * 60 * 1000;

/** Groups items, which come newest first, by how long ago they changed on this device's calendar. */
export function byPeriod<Item extends { updatedAt: string }>(items: Item[]) {
  const midnight = new Date().setHours(0, 0, 0, 0);
  const periodOf = ({ updatedAt }: Item): Period => {
    const daysAgo = Math.ceil((midnight - Date.parse(updatedAt)) / DAY_MS);
    if (daysAgo <= 0) return 'today';
    if (daysAgo === 1) return 'yesterday';
    return daysAgo <= 7 ? 'week' : 'earlier';
  };
  return [...new Set(items.map(periodOf))].map((period) => ({
    period,
    items: items.filter((item) => periodOf(item) === period),
  }));
}
