import type { Run } from './geometry.js';
import { commonest, tally } from './tally.js';
import { startsLowerCase } from './wrapping.js';

/** The type that ordinary text is set in. `isProse` knows every style of sentences and table cells. */
export type Body = { size: number; font: string; isProse(line: Run): boolean };

/** The largest type in wide use, since notes and references in smaller type can outweigh the text itself. */
export function bodyOf(lines: Run[], everything: Run[] = lines): Body {
  const letters = ({ text }: Run) => text.length;
  const plain = lines.some((line) => !line.bold) ? lines.filter((line) => !line.bold) : lines;
  const sizes = [...tally(plain, (line) => line.size, letters)].sort((a, b) => b[1] - a[1]);
  const most = sizes[0]?.[1] ?? 0;
  const size = Math.max(
    1,
    ...sizes.filter(([, count]) => count === most || count > Math.max(500, most * 0.3)).map(([size]) => size),
  );
  const styleOf = (line: Run) => `${line.font} ${line.size}`;
  const all = tally(everything, styleOf);
  const running = tally(
    everything.filter(({ text }) => text.length > 30 && (text.endsWith('.') || startsLowerCase(text))),
    styleOf,
  );
  const isProse = (line: Run) => {
    const count = all.get(styleOf(line)) ?? 0;
    return (
      !line.bold &&
      (count > Math.max(20, everything.length * 0.1) || (running.get(styleOf(line)) ?? 0) >= Math.max(3, count * 0.15))
    );
  };
  return {
    size,
    isProse,
    font:
      commonest(
        plain.filter((line) => line.size === size),
        (line) => line.font,
        letters,
      ) ?? '',
  };
}
