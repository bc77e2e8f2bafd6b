import { AppError } from '../../../../platform/errors.js';
import type { Block, Content } from '../blocks.js';
import { tidy } from '../tidy.js';
import type { OnProgress } from '../types.js';
import { withPdf } from './open.js';

export function readPdf(bytes: Uint8Array, onProgress: OnProgress): Promise<Content> {
  return withPdf(bytes, async (pdf) => {
    const blocks: Block[] = [];
    const warnings: string[] = [];
    for (let number = 1; number <= pdf.numPages; number++) {
      const page = await pdf.getPage(number);
      const view = page.getViewport({ scale: 1 });
      const before = blocks.length;
      for (const item of (await page.getTextContent()).items) {
        if (!('str' in item) || !tidy(item.str)) continue;
        const [, , , , left = 0, baseline = 0] = item.transform as number[];
        const [x = 0, y = 0] = view.convertToViewportPoint(left, baseline + item.height) as number[];
        const box = {
          page: number,
          x: x / view.width,
          y: y / view.height,
          width: item.width / view.width,
          height: item.height / view.height,
        };
        const text = tidy(item.str);
        const spans = [{ start: 0, end: text.length, box }];
        blocks.push(
          item.height >= 14 ? { kind: 'heading', level: 1, text, spans } : { kind: 'paragraph', text, spans },
        );
      }
      if (blocks.length === before) warnings.push(`Page ${number} has no text.`);
      onProgress(number / pdf.numPages);
    }
    if (!blocks.length)
      throw new AppError(
        'VALIDATION_ERROR',
        'This PDF has no text: it looks like a scan. Run text recognition (OCR) on it and upload the result.',
      );
    return { title: blocks[0]?.kind === 'heading' ? blocks[0].text : null, pages: pdf.numPages, warnings, blocks };
  });
}
