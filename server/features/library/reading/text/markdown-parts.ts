import { escapeFalseMarkup } from './markdown-wraps.js';

/** `safe` is false for text that would take the lexer too long, which is then read as plain text. */
export type Part = { text: string; safe: boolean };

const PART_LENGTH = 4000;
const MAX_PART_LENGTH = 32_000;
const MAX_LINE_LENGTH = 10_000;
const FENCE = /^ {0,3}(`{3,}|~{3,})/;
const TABLE_RULE = /^(?=.*\|)(?=.*-)[ |:-]+$/;
const DEEP_NESTING = /^(?:[ \t]{0,8}(?:>|[-*+][ \t]|\d{1,9}[.)][ \t])){12}|^[ \t]{80}/;

/** Cuts Markdown between blocks into parts of bounded size, since the lexer's time is not linear in all input. */
export function splitMarkdown(source: string): Part[] {
  const parts: Part[] = [];
  let lines: string[] = [];
  let length = 0;
  let fence = '';
  let inComment = false;
  let tableHead: string[] = [];
  const cut = (reopening: string[] = []) => {
    if (lines.length) parts.push({ text: `${lines.join('\n')}\n`, safe: true });
    lines = [...reopening];
    length = 0;
  };

  for (const raw of escapeFalseMarkup(source.split('\n'))) {
    // Padding that lines up a table's columns means nothing, and long runs of it slow the lexer.
    const line = raw.replace(/(?<=\S)[ \t]{3,}/g, '  ');
    const reopening = fence ? [fence] : inComment ? ['<!--'] : tableHead;
    if (line.length > MAX_LINE_LENGTH || (DEEP_NESTING.test(line) && /[^\s*-]/.test(line))) {
      cut(reopening);
      parts.push({ text: line, safe: false });
      continue;
    }
    const previous = lines.at(-1);
    const betweenBlocks = !fence && !inComment && previous === '' && /^[^\s\d]/.test(line);
    if (length > (betweenBlocks ? PART_LENGTH : MAX_PART_LENGTH)) cut(reopening);

    const marks = FENCE.exec(line)?.[1];
    if (marks) fence = !fence ? marks : marks.startsWith(fence) ? '' : fence;
    if (!fence) inComment = (inComment || line.startsWith('<!--')) && !line.includes('-->');
    const blank = !line.trim();
    if (blank) tableHead = [];
    else if (previous && !tableHead.length && TABLE_RULE.test(line)) tableHead = [previous, line];
    lines.push(blank ? '' : line);
    length += line.length + 1;
  }
  cut();
  return parts;
}
