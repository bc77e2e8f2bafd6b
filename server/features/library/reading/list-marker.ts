const BULLET = /^(?:[•◦▪▫■□●○◆◇►▸▶➢➤‣⁃❑❒☐✓✔\ue000-\uf8ff] ?|[∙·](?!\d) ?|[-–—*] (?=\S)|− (?=[^\s\d.]))/;
const ORDINAL = /^(?:(?:\d{1,3}|[a-zA-Z]|[ivx]{2,4})[.)]|\((?:\d{1,3}|[a-z]|[ivx]{2,4})\)) (?=\S)/;

/** Finds the marker that opens a list item. Every kind of bullet becomes a dash; `length` is what to skip. */
export function listMarker(line: string): { marker: string; length: number } | null {
  const bullet = BULLET.exec(line)?.[0];
  if (bullet) return line.length > bullet.length ? { marker: '-', length: bullet.length } : null;
  const ordinal = ORDINAL.exec(line)?.[0];
  return ordinal ? { marker: ordinal.trim(), length: ordinal.length } : null;
}

/** Gives the depth of each item of a list in turn, from its indent. */
export function trackDepth(tolerance: number): (indent: number) => number {
  const open: number[] = [];
  return (indent) => {
    while ((open.at(-1) ?? -Infinity) >= indent - tolerance) open.pop();
    return open.push(indent) - 1;
  };
}
