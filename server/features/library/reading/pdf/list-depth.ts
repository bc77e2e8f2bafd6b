import type { FlowLine } from './flow.js';

type Level = { indent: number; textIndent: number; style: string };

const styleOf = (marker: string) =>
  marker
    .replace(/\d+/, '1')
    .replace(/[a-z]+/, 'a')
    .replace(/[A-Z]+/, 'A');

/** Follows the nesting of a list from its indents, across columns and pages. */
export function createListDepth() {
  let open: Level[] = [];
  let column: FlowLine['column'] | undefined;
  let shift = 0;

  // A new page keeps the page's own measure; a column further right or left is measured from its own edge.
  function indentOf(line: FlowLine): number {
    if (column && column !== line.column && Math.abs(line.column.left - column.left) > line.page.width * 0.25) {
      shift += line.column.left - column.left;
    }
    column = line.column;
    return line.left - shift;
  }

  return {
    item(line: FlowLine, marker: string): number {
      const indent = indentOf(line);
      const textIndent =
        indent + (line.runs[1] && (line.runs[0]?.text.length ?? 0) <= 5 ? line.runs[1].left - line.left : line.size);
      const style = styleOf(marker);
      // Numbers are often aligned on their right, so a sibling's marker may start a little further in.
      const isParent = (level: Level) =>
        level.style === ''
          ? indent > level.indent - line.size * 0.3
          : indent > level.indent + line.size * (level.style === style ? 0.65 : 0.3);
      open = open.filter(isParent);
      return open.push({ indent, textIndent, style }) - 1;
    },

    /** Unmarked text set in under an item belongs to it, and may head a list of its own. Null ends the list. */
    text(line: FlowLine, leadsList: boolean): number | null {
      const indent = indentOf(line);
      const isInside = (level: Level) =>
        level.style !== '' &&
        indent > level.indent + line.size * 0.6 &&
        (leadsList || Math.abs(indent - level.textIndent) < line.size * 0.3);
      open = open.slice(0, open.findLastIndex(isInside) + 1);
      const depth = open.length;
      if (depth && leadsList) open.push({ indent, textIndent: indent, style: '' });
      return depth || null;
    },
  };
}
