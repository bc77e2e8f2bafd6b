import { z } from 'zod';
import { AppError } from './errors.js';

/** Parses input, or throws an error that names each bad field; `details.fields` has them by path. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown, part: string): z.output<Schema> {
  const parsed = schema.safeParse(input, { error: (issue) => (issue.input === undefined ? 'Required' : undefined) });
  const issues = parsed.success ? nulCharacters(parsed.data, []) : parsed.error.issues;
  if (parsed.success && issues.length === 0) return parsed.data;
  const named = issues
    .slice(0, 20)
    .map(({ path, message }) => [path.join('.') || part, message.slice(0, 300)] as const);
  const message = named.map(([field, problem]) => `${field}: ${problem}`).join('; ');
  throw new AppError('VALIDATION_ERROR', message, { fields: Object.fromEntries(named) });
}

// PostgreSQL cannot store this character in text.
function nulCharacters(value: unknown, path: PropertyKey[]): { path: PropertyKey[]; message: string }[] {
  if (typeof value === 'string') return value.includes('\0') ? [{ path, message: 'Contains a NUL character' }] : [];
  if (typeof value !== 'object' || value === null || path.length > 8) return [];
  return Object.entries(value).flatMap(([key, inner]) => nulCharacters(inner, [...path, key]));
}

/** One line of text that a person typed. Half a surrogate pair is replaced here, as storing it would. */
export function label(maxLength: number) {
  return z
    .string()
    .overwrite((text) => Buffer.from(text).toString())
    .trim()
    .min(1, 'Must not be empty')
    .max(maxLength, `Must be at most ${maxLength} characters`);
}

/** A `Date` in the code, and ISO 8601 in a reply. */
export const Timestamp = z
  .date()
  .transform((date) => date.toISOString())
  .pipe(z.iso.datetime());

export const Id = z.guid().toLowerCase();
export const IdParams = z.object({ id: Id });
