import DOMPurify from 'dompurify';
import { Marked, type TokenizerAndRendererExtension } from 'marked';

const ALLOWED_TAGS = 'p br strong em code pre blockquote ul ol li h3 hr table thead tbody tr th td button'.split(' ');

/** `[2]` or `[1, 3]`. A source's own reference numbers arrive escaped, and so never match. */
const citation: TokenizerAndRendererExtension = {
  name: 'citation',
  level: 'inline',
  tokenizer(source) {
    const raw = /^\[\d{1,3}(?:, ?\d{1,3})*\]/.exec(source)?.[0];
    return raw ? { type: 'citation', raw } : undefined;
  },
  renderer: ({ raw }) => (raw.match(/\d+/g) ?? []).map((number) => `<button>${number}</button>`).join(''),
};

/** As emphasis, `2*5*10 mg` would read as 2510 mg. */
const product: TokenizerAndRendererExtension = {
  name: 'product',
  level: 'inline',
  start: (source) => /\d\*\d/.exec(source)?.index,
  tokenizer(source) {
    const raw = /^\d+(?:\*\d[\d.]*)+/.exec(source)?.[0];
    return raw ? { type: 'product', raw } : undefined;
  },
  renderer: ({ raw }) => raw,
};

const staysText = () => undefined;

const markdown = new Marked({
  breaks: true,
  extensions: [citation, product],
  tokenizer: {
    html: staysText,
    tag: staysText,
    // A link or image could carry the conversation to another host.
    link: staysText,
    autolink: staysText,
    url: staysText,
    def: staysText,
    // `~5 mg to ~10 mg` means "about", and must not be struck out.
    del: staysText,
  },
  renderer: {
    heading({ tokens }) {
      return `<h3>${this.parser.parseInline(tokens)}</h3>`;
    },
    // Markdown would renumber the items, and a protocol's steps are referred to by their numbers.
    listitem({ raw, tokens }) {
      const number = /^\s*(\d+)[.)]/.exec(raw)?.[1];
      return `<li${number ? ` value="${number}"` : ''}>${this.parser.parse(tokens)}</li>`;
    },
    checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
  },
});

/** Renders untrusted Markdown. Each citation becomes a bare `button` that holds its number. */
export function renderMarkdown(source: string): DocumentFragment {
  const fragment = DOMPurify.sanitize(markdown.parse(source, { async: false }), {
    ALLOWED_TAGS,
    ALLOWED_ATTR: ['value', 'align'],
    ALLOW_DATA_ATTR: false,
    ALLOW_ARIA_ATTR: false,
    RETURN_DOM_FRAGMENT: true,
  });
  return fragment ?? new DocumentFragment();
}
