import { awaitsNumber } from '../false-marker.js';
import { isFull, resumesAt, wrapWidth } from './wrapping.js';

const FENCE = /^\s*(?:`{3}|~{3})/;
const MARKER = /^(\s*\d{1,3}(?=[.)](?: |$))|\s*(?=[-+*] ))/;
const NOT_PROSE = /^\s*(?:$|#|\||[-=*_]{3,}\s*$)/;
const SIGN = /^(\s*(?:(?:[-+*]|\d{1,3}[.)]) +)?)>(?==| ?\.?\d(?!\d*[.)] ))/;

/** Escapes what Markdown would take for a list marker or a block quote, but is a number, a dash or "greater than". */
export function escapeFalseMarkup(lines: string[]): string[] {
  const width = wrapWidth(lines);
  let fenced = false;
  let quoted = false;
  let start: number | null = null;
  return lines.map((line, at) => {
    if (FENCE.test(line)) fenced = !fenced;
    if (fenced || FENCE.test(line) || NOT_PROSE.test(line)) {
      [start, quoted] = [null, false];
      return line;
    }
    const marked = MARKER.test(line);
    if (marked && start !== null && resumesAt(lines, start, at, width)) return line.replace(MARKER, '$1\\');
    const above = start === null ? '' : (lines[at - 1] ?? '').trimEnd();
    const wraps = awaitsNumber(above) || (isFull(above, '>', width) && !/[.!?:]$/.test(above));
    const isSign = !quoted && SIGN.test(line) && (marked || wraps || !/^\s*> /.test(line));
    quoted = !isSign && /^\s*>/.test(line);
    if (marked || start === null) start = at;
    return isSign ? line.replace(SIGN, '$1\\>') : line;
  });
}
