/** `text` is what the model wrote, and `markdown` is the same made inert. */
export type Token = { kind: 'words' | 'space'; text: string; markdown: string } | { kind: 'marker'; cited: number[] };

const MARKER =
  /^\\?[[【［] ?(?:\^|sources? ?)?(\d{1,9}(?: ?(?:[,;–-]|and) ?(?:source )?\d{1,9}){0,9})(?:†[^\]】]{0,20})? ?\\?[\]】］]/i;
/** The start of something that only the next chunk can tell from plain words. */
const UNDECIDED = /^(?:\\?[[【［][\w ^,;–†\\-]{0,60}|[\\<]|&#?\w{0,32}|:\/?)$/;
/** What would open a link, an image, HTML, code or an entity. Emphasis, lists and tables are left to work. */
const ACTIVE = /^(?:[[\]`\\@]|<(?=[a-z/!?])|&(?=#?\w+;)|:(?=\/\/))/i;
const PLAIN = /^(?:[\p{L}\p{N}]+|[^])/u;

/** Cuts a model's stream into words, spaces and citation markers, wherever its chunks happen to end. */
export function createTokenizer(onToken: (token: Token) => void) {
  let buffer = '';
  let recent = '';
  let lineHasWords = false;

  function take(): void {
    const [marker, numbers] = MARKER.exec(buffer) ?? [];
    const space = /^\s+/.exec(buffer)?.[0];
    const text = marker ?? space ?? PLAIN.exec(buffer)?.[0] ?? buffer;
    if (numbers) onToken({ kind: 'marker', cited: expand(numbers) });
    else if (space) onToken({ kind: 'space', text, markdown: text });
    else onToken({ kind: 'words', text, markdown: isActive(text) ? `\\${text}` : text });
    if (!marker) lineHasWords = space ? lineHasWords && !space.includes('\n') : lineHasWords || /\p{L}/u.test(text);
    recent = marker ? ']' : (recent + text).slice(-3);
    buffer = buffer.slice(text.length);
  }

  function isActive(text: string): boolean {
    // After a marker, a bracket would make it a link, and a colon a link's definition.
    if (recent.endsWith(']') && (text === '(' || (text === ':' && !lineHasWords))) return true;
    return ACTIVE.test(buffer) || (text === '.' && recent.toLowerCase() === 'www');
  }

  return {
    push(chunk: string): void {
      // Invisible and direction-changing characters could make a number read differently from how it was checked.
      buffer += chunk.replace(/[\0\u200b\u202a-\u202e\u2060-\u2069\ufeff]/g, '');
      while (buffer && !UNDECIDED.test(buffer)) take();
    },
    end(): void {
      if (/^\\?\[[\d, ]*$/.test(buffer)) buffer = '';
      while (buffer) take();
    },
  };
}

function expand(numbers: string): number[] {
  return [...numbers.matchAll(/(\d+)(?: ?[–-] ?(\d+))?/g)].flatMap(([, from, to = from]) => {
    const length = Math.min(Math.max(Number(to) - Number(from) + 1, 1), 20);
    return Array.from({ length }, (_, step) => Number(from) + step);
  });
}
