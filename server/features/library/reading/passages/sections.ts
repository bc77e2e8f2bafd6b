import { MAX_HEADING_LENGTH, type Block, type Heading } from '../blocks.js';

export type Section = { path: string[]; blocks: Exclude<Block, Heading>[] };

/** Gathers blocks under their headings. A heading with nothing under it is kept as text, or it would be lost. */
export function toSections(blocks: Block[]): Section[] {
  const sections: Section[] = [];
  let open: Heading[] = [];
  let current: Section | null = null;
  const isHeading = (block?: Block): block is Heading =>
    block?.kind === 'heading' && block.text.length <= MAX_HEADING_LENGTH;

  blocks.forEach((block, at) => {
    if (isHeading(block)) {
      if (!block.text) return;
      const next = blocks[at + 1];
      const parents = open.filter(({ level }) => level < block.level);
      const hasContent = next && !(isHeading(next) && (next.level <= block.level || !next.text));
      if (hasContent || parents.length < open.length) current = null;
      open = hasContent ? [...parents, block] : parents;
      if (hasContent) return;
    }
    if (!current) sections.push((current = { path: open.map(({ text }) => text), blocks: [] }));
    current.blocks.push(block.kind === 'heading' ? { ...block, kind: 'paragraph' } : block);
  });
  return sections;
}
