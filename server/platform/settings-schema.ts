import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';

const flag = z.stringbool({ error: 'must be true or false' });
const folder = z.string().transform((path) => resolve(path));

function wholeNumber(least: number, most: number) {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce
    .number({ error })
    .refine((value) => Number.isInteger(value) && value >= least && value <= most, { error });
}

function address(...schemes: string[]) {
  return z
    .string()
    .refine((value) => schemes.some((scheme) => value.startsWith(`${scheme}://`)) && URL.canParse(value), {
      error: `must be an address that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
      abort: true,
    });
}

function userFolder(variable: string, fallback: string): string {
  return join(process.env[variable] || join(homedir(), fallback), 'wardbook');
}

/** Each key is an environment variable, after the prefix `WARDBOOK_`. */
export const SettingsSchema = z.object({
  HOST: z.string().default('127.0.0.1').describe('The interface to listen on.'),
  PORT: wholeNumber(1, 65535).default(8080).describe('The port to listen on.'),
  PUBLIC_URL: address('http', 'https')
    .refine((value) => /^https?:\/\/[^/?#@]+(\/[\w.~-]+)*\/?$/.test(value), {
      error: 'may have a plain path prefix, but no query, fragment or credentials',
    })
    .optional()
    .describe('The address that people use, with an optional path prefix. Default: `http://localhost:<PORT>`.'),
  DATA_DIR: folder
    .default(() => userFolder('XDG_DATA_HOME', '.local/share'))
    .describe('Holds the embedded database and the generated master key.'),
  MODELS_DIR: folder
    .default(() => join(userFolder('XDG_CACHE_HOME', '.cache'), 'models'))
    .describe('Holds local model files. Instances may share it.'),
  MODELS_HUB_URL: z
    .union([z.literal('off'), address('http', 'https')], { error: 'must be an http:// or https:// address, or off' })
    .default('https://huggingface.co')
    .describe('Where missing model files are downloaded from: the hub, a mirror of it, or `off` for no downloads.'),
  ADMIN_EMAIL: z
    .email({ pattern: z.regexes.html5Email, error: 'must be an email address' })
    .optional()
    .describe('On an empty database, the first account of the tenant `main`. Unset: a set-up link is printed.'),
  ADMIN_PASSWORD: z.string().optional().describe('The password of that account.'),
  MASTER_KEY: z
    .string()
    .regex(/^[A-Za-z0-9+/_-]{43}=?$/, { error: 'must be 32 bytes in base64, as from `openssl rand -base64 32`' })
    .transform((key) => Buffer.from(key, 'base64'))
    .optional()
    .describe('32 bytes in base64; wraps every tenant key. Generated only for the embedded database.'),
  DATABASE_URL: address('postgres', 'postgresql')
    .optional()
    .describe('PostgreSQL 15 or later. Unset: an embedded one is started.'),
  MIGRATION_DATABASE_URL: address('postgres', 'postgresql')
    .optional()
    .describe("The schema's owner, so that `DATABASE_URL` can be a weaker role."),
  DATABASE_POOL: wholeNumber(2, 500).default(10).describe('The most database connections that one replica opens.'),
  REDIS_URL: address('redis', 'rediss').optional().describe('Redis, which several replicas need.'),
  LLM_URL: address('http', 'https')
    .optional()
    .describe('An OpenAI-compatible endpoint, such as `http://localhost:11434/v1`. Unset: answers are quoted.'),
  LLM_MODEL: z.string().optional().describe('The model to ask for there.'),
  LLM_KEY: z.string().optional().describe('Its API key.'),
  LLM_PHI: flag.default(false).describe('Whether it may receive patient data. A provider that may not is never used.'),
  LLM_TIMEOUT_SECONDS: wholeNumber(1, 280)
    .default(30)
    .describe('How long it may be silent, before its first word or between two, until the answer is quoted instead.'),
  ACCESS_TOKEN_SECONDS: wholeNumber(1, 3600).default(900).describe('How long an access token lasts.'),
  MAX_FILE_MB: wholeNumber(1, 1000).default(200).describe('The largest upload or import.'),
  DRAIN_SECONDS: wholeNumber(0, 600).default(20).describe('How long a shutdown lets running answers finish.'),
  METRICS_PORT: wholeNumber(1, 65535).optional().describe('Serves `/metrics` there instead of on the main port.'),
  LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error'], { error: 'must be debug, info, warn or error' })
    .default('info')
    .describe('`debug`, `info`, `warn` or `error`.'),
});
