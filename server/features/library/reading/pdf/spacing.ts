import { OPS } from 'pdfjs-dist/legacy/build/pdf.mjs';
import type { PDFOperatorList } from 'pdfjs-dist/types/src/display/api.js';

const SKIPPED = /[\s\u00ad]/;
const LOOK_AHEAD = 300;

/**
 * pdf.js leaves out spaces that are set very tight, and hyphens that the font calls soft, which makes 5-10 into 510.
 * The returned function puts them back from the glyphs that were drawn. Call it for each string in the order drawn.
 */
export function createRespacer({ fnArray, argsArray }: PDFOperatorList): (text: string) => string {
  let letters = '';
  const skippedBefore = new Map<number, string>();
  fnArray.forEach((operator, at) => {
    if (operator !== OPS.showText) return;
    for (const glyph of (argsArray[at] as [({ unicode: string } | number | null)[]])[0]) {
      if (!glyph || typeof glyph === 'number') continue;
      if (!SKIPPED.test(glyph.unicode)) letters += glyph.unicode;
      else if (glyph.unicode === '\u00ad') skippedBefore.set(letters.length, '-');
      else if (!skippedBefore.has(letters.length)) skippedBefore.set(letters.length, ' ');
    }
  });

  let position = 0;
  return (text) => {
    const bare = text.replace(/[\s\u00ad]/g, '');
    const offset = letters.slice(position, position + bare.length + LOOK_AHEAD).indexOf(bare);
    if (offset < 0) return text.replaceAll('\u00ad', '-');
    position += offset;
    const end = position + bare.length;
    // Spaces of no width also mark where a word may break, so only text that has plainly lost its own gets them.
    const isCramped = /\S{18}/.test(text);
    let result = '';
    for (const character of text.replaceAll('\u00ad', '').split('')) {
      result += character;
      const skipped = SKIPPED.test(character) ? undefined : skippedBefore.get(++position);
      if (skipped === '-' || (skipped && (isCramped || position === end))) result += skipped;
    }
    return result;
  };
}
