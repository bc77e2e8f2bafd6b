import { stem } from 'porter2';
import { foldCharacters, foldNumber, foldSpelling } from './spelling.js';
import { NAMED_BY_LETTER, STOP_WORDS } from './stop-words.js';

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const LETTER = String.raw`(?:[A-Za-z]|(?![${UNSPACED}])[\p{L}\p{M}])`;
const NUMBER = String.raw`(?<!,)0,\d{1,3}(?![,\d])|\d{1,3}(?:,\d{3}(?!\d)){1,4}(?:\.\d+)?|\p{Nd}+(?:\.\d+){0,4}|(?<![\p{L}\d.)\]])\.\d+`;
// Digits belong to the word before them, as in "B12" and "COVID-19", unless they are a decimal, as in "dose-0.5".
const WORD = String.raw`${LETTER}{1,64}(?:-?\d{1,8}(?![.,]?\d)${LETTER}{0,8}){0,4}`;
const TOKEN = new RegExp(`(${WORD})|(${NUMBER})|([${UNSPACED}]+)`, 'gu');

/**
 * The searchable terms of a text, in order. Stored passages were analysed by this function, so a change to it needs
 * a migration that analyses them again.
 */
export function analyse(text: string): string[] {
  const terms: string[] = [];
  let previous = '';
  for (const [, word, number, unspaced] of foldCharacters(text).matchAll(TOKEN)) {
    const lower = word?.toLowerCase() ?? '';
    if (number) terms.push(foldNumber(number));
    else if (unspaced) addCharacterPairs(terms, unspaced);
    else if (/\d/.test(lower)) addCode(terms, lower);
    else if (word && !isStopWord(word, lower, previous)) terms.push(stem(foldSpelling(lower)));
    previous = lower;
  }
  return terms;
}

function isStopWord(word: string, lower: string, previous: string): boolean {
  if (!STOP_WORDS.has(lower)) return false;
  return word.length === 1 ? !NAMED_BY_LETTER.has(previous) : !['WHO', 'US', 'AS'].includes(word);
}

/** "COVID-19" is found by "COVID19", by "COVID 19" and by "COVID". A lone letter, as in "B12", is too vague to keep. */
function addCode(terms: string[], code: string): void {
  terms.push(code.replaceAll('-', ''));
  const [, name, number] = /^([^\d-]{2,})-?(\d+)$/.exec(code) ?? [];
  if (name && number) terms.push(stem(foldSpelling(name)), number);
}

/** Overlapping pairs stand in for words in scripts that do not put spaces between them. */
function addCharacterPairs(terms: string[], run: string): void {
  const characters = [...run];
  if (characters.length === 1) terms.push(run);
  for (let at = 1; at < characters.length; at++) terms.push(characters.slice(at - 1, at + 1).join(''));
}
