// Runs only in workers, the server's and the console's, so that the meter and the verdict always agree.
import { ZxcvbnFactory } from '@zxcvbn-ts/core';
import * as common from '@zxcvbn-ts/language-common';
import * as english from '@zxcvbn-ts/language-en';

const MIN_LENGTH = 10;
/** Powers of ten of the guesses needed. Three obvious parts, such as a season, a year and "!!", come to 8. */
const GUESSES = { fair: 9, strong: 12 };

export interface PasswordOwner {
  name: string;
  email: string;
  hospital: string;
}

export interface Candidate {
  password: string;
  owner: PasswordOwner;
}

export type Strength = { level: 'weak'; advice: string } | { level: 'fair' | 'strong' };

const estimator = new ZxcvbnFactory({
  dictionary: { ...common.dictionary, ...english.dictionary },
  graphs: common.adjacencyGraphs,
  translations: english.translations,
  // The work grows steeply with both. What follows the first 64 characters is kept, but earns no credit.
  maxLength: 64,
  l33tMaxSubstitutions: 32,
});

export default function judge({ password, owner }: Candidate): Strength {
  const typed = password.normalize('NFKC');
  if ([...typed].length < MIN_LENGTH) return { level: 'weak', advice: `Use at least ${MIN_LENGTH} characters.` };
  const { guessesLog10, feedback, sequence } = estimator.check(typed, knownWords(owner));
  if (guessesLog10 >= GUESSES.fair) return { level: guessesLog10 >= GUESSES.strong ? 'strong' : 'fair' };
  const personal = sequence.some((part) => 'dictionaryName' in part && part.dictionaryName === 'userInputs');
  const cause = personal ? 'A name, address or hospital is easy to guess.' : feedback.warning;
  return { level: 'weak', advice: `${cause ?? 'This is easy to guess.'} Add a few unrelated words.` };
}

function knownWords({ name, email, hospital }: PasswordOwner): string[] {
  const phrases = [name, email, ...email.split('@'), hospital, 'Wardbook'].map((text) => text.normalize('NFKC'));
  const unaccented = phrases.map((text) => text.normalize('NFD').replace(/\p{M}/gu, ''));
  const forms = [...phrases, ...unaccented].flatMap((phrase) => {
    const words = phrase.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    return [phrase, ...words, ...['', ' ', '-', '.', '_'].map((joint) => words.join(joint))];
  });
  return [...new Set(forms.map((form) => form.toLowerCase()))].filter((form) => form.length > 2);
}
