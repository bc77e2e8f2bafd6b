import { centreOf, overlapX, widthOf, type Fragment, type Line } from '../geometry.js';
import { toLines } from '../lines.js';
import { splitWhere } from '../tally.js';
import { columnAt } from './rows.js';

const REACH = 4;
const isValue = ({ text }: Fragment) => text.length <= 12 && /\d/.test(text);

/** Takes out the words that, part-way down a table, divide a column for the figures under them. */
export function takeSubheadings(lines: Line[], edges: number[]): { lines: Line[]; subheadings: Fragment[] } {
  const columnOf = (fragment: Fragment) => columnAt(edges, centreOf(fragment));
  const subheadings: Fragment[] = [];
  const rest = lines.flatMap((line, at) => {
    const names = line.fragments.filter(
      (fragment) => columnOf(fragment) > 0 && /^[\p{L} ]{2,200}$/u.test(fragment.text),
    );
    const values = names.length
      ? (lines
          .slice(at + 1, at + REACH)
          .find((below) => below.fragments.slice(1).some(isValue))
          ?.fragments.filter(isValue) ?? [])
      : [];
    const words = names.flatMap(toWords);
    const divided = splitWhere(values, (value, previous) => columnOf(value) !== columnOf(previous))
      .filter((shared) => shared.length > 1 && shared.every((value) => wordOver(words, value)))
      .flat();
    const taken = names.filter((name) => divided.some((value) => overlapX(name, value) > 0));
    subheadings.push(...taken.flatMap(toWords));
    return taken.length ? toLines(line.fragments.filter((fragment) => !taken.includes(fragment))) : [line];
  });
  return { lines: rest, subheadings };
}

/** The last of the words that stands in line with a value. */
export function wordOver(words: Fragment[], value: Fragment): string | undefined {
  return words.findLast((word) => word.left < centreOf(value) && word.right > centreOf(value))?.text;
}

function toWords(fragment: Fragment): Fragment[] {
  const at = (offset: number) => fragment.left + (widthOf(fragment) * offset) / fragment.text.length;
  return [...fragment.text.matchAll(/\S+/g)].map(({ 0: text, index }) => ({
    ...fragment,
    text,
    left: at(index),
    right: at(index + text.length),
  }));
}
