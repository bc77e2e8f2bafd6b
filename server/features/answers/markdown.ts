const ALWAYS = /[[\]`]|\\(?=[!-/:-@[-`{-~]|$)|<(?=[a-z/!?])|&(?=#?\w+;)|:(?=\/\/)|(?<=www)\.|@(?=\w)/;
/** Harmless between spaces, and an underscore inside a word too. */
const EMPHASIS = /(?<! )[*~]|[*~](?! )|(?<![\p{L}\d])_|_(?![\p{L}\d])/u;
const ACTIVE = new RegExp(`${ALWAYS.source}|${EMPHASIS.source}`, 'giu');

/** Keeps text from being read as Markdown or as a citation marker, with as few backslashes as will do. */
export function escapeText(text: string): string {
  return text.replace(ACTIVE, '\\$&');
}

/** The same for text that opens a line, where ">90" would lose its sign to a block quote. */
export function escapeLine(text: string): string {
  return escapeText(text)
    .replace(/^(?:>|#(?=#* )|[-+=](?=[-= ]|$))/, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}
