import type { Span } from '../blocks.js';
import { boxOf, type Page, type Run } from './geometry.js';

type Placed = Run & { page: Page };
export type JoinLines = <T extends Placed>(
  lines: T[],
  separator?: (above: T, line: T) => string | null,
) => { text: string; spans: Span[] };

const WORD = /\p{L}+(?:-\p{L}+)*/gu;
const KEEPS_HYPHEN = /^(?:self|non|well|long|short|high|low|half|first|second|third|all|cross|follow)$/;

/** Joins lines into text. The document's own words tell a hyphen that broke a word from one that belongs to it. */
export function createJoiner(pages: Page[]): JoinLines {
  const words = new Set<string>();
  for (const { fragments } of pages) {
    let broken = false;
    for (const { text } of fragments) {
      const found = text.toLowerCase().match(WORD) ?? [];
      const endsBroken = /[-‐]$/.test(text);
      for (const word of found.slice(broken ? 1 : 0, endsBroken ? -1 : undefined)) {
        words.add(word);
        if (word.includes('-'))
          for (const pair of word.matchAll(/(?<=^|-)(?=(\p{L}+-\p{L}+))/gu)) words.add(pair[1] ?? '');
      }
      broken = endsBroken;
    }
  }

  function isBreak(above: string, below: string): boolean {
    const start = /\p{L}+$/u.exec(above.slice(-41, -1))?.[0].toLowerCase();
    const rest = /^\p{L}+/u.exec(below)?.[0];
    if (!start || !rest) return false;
    const end = rest.toLowerCase();
    if (words.has(`${start}-${end}`)) return false;
    if (words.has(start + end)) return true;
    if (rest !== end || start.length < 2 || KEEPS_HYPHEN.test(start) || /\p{Lu}{2}.$/u.test(above)) return false;
    return !(words.has(start) && words.has(end) && start.length > 2 && end.length > 3);
  }

  return (lines, separator) => {
    const parts: string[] = [];
    const spans: Span[] = [];
    let length = 0;
    lines.forEach((line, at) => {
      const next = lines[at + 1];
      let { text } = line;
      let glue = next ? (separator?.(line, next) ?? ' ') : '';
      if (next && glue === ' ' && /[\p{L}\d%)][-‐–—/]$/u.test(text.slice(-3)) && !/^(?:and|or|to) /.test(next.text)) {
        glue = '';
        if (/[-‐]$/.test(text) && isBreak(text, next.text)) text = text.slice(0, -1);
      }
      spans.push({ start: length, end: length + text.length, box: boxOf(line, line.page) });
      parts.push(text, glue);
      length += text.length + glue.length;
    });
    return { text: parts.join(''), spans };
  };
}
