import { createPublicKey, type KeyObject } from 'node:crypto';
import { open, readFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import { messageOf, StartupError } from '../../platform/errors.js';
import { Checkpoint, type Entry, isSigned } from './chain/format.js';
import { verifyChain } from './chain/verify.js';
import { HEADER, parseEntry } from './export/lines.js';

const USAGE = `Usage: wardbook audit verify <export.jsonl> --key <file> [--checkpoint <file>]

  --key         The tenant's public key, in PEM.
  --checkpoint  A checkpoint that was kept elsewhere, in JSON.

Either file may also be a saved reply of GET /api/admin/audit/checkpoint.
Exits with 0 if the log is intact, 2 if it is broken, and 1 if it could not be checked.`;

const SavedReply = z.object({ data: z.object({ publicKey: z.string(), checkpoint: z.unknown() }) });

/** Needs no server, database or secret. Gives the exit code. */
export async function auditCommand(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args);
  if (values.help) return (console.log(USAGE), 0);
  const [verb, path, ...extra] = positionals;
  if (verb !== 'verify' || !path || extra.length > 0 || !values.key) throw new StartupError(USAGE);
  const publicKey = await readKey(values.key);
  const kept = values.checkpoint === undefined ? undefined : await readCheckpoint(values.checkpoint, publicKey);

  const checkpoints: Partial<Record<Checkpoint['kind'], Checkpoint>> = {};
  async function* noting(entries: AsyncIterable<Entry>) {
    for await (const entry of entries) {
      if (entry.type === 'checkpoint') checkpoints[entry.checkpoint.kind] = entry.checkpoint;
      yield entry;
    }
  }
  const { checked, firstBroken } = await verifyChain(noting(readExport(path)), { publicKey, kept });
  if (firstBroken) {
    const { reason, seq, recordId, message } = firstBroken;
    const place = [seq !== null && `position ${seq}`, recordId && `record ${recordId}`].filter(Boolean).join(', ');
    console.log(`Broken at ${place}: ${reason}. ${message}`);
    if (reason === 'forged') console.log("If that is the first record, check that the key is this tenant's.");
    return 2;
  }
  const { exported, pruned } = checkpoints;
  console.log(`Intact: ${checked} records of tenant ${exported?.tenantId}, exported at ${exported?.at}.`);
  if (pruned) console.log(`The ${pruned.seq} before them had been pruned, last at ${pruned.at}.`);
  if (!kept) console.log('Without --checkpoint, records cut off before the export was made would not show.');
  return 0;
}

function readArguments(args: string[]) {
  const options = {
    key: { type: 'string' },
    checkpoint: { type: 'string' },
    help: { type: 'boolean', short: 'h' },
  } as const;
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new StartupError(`${messageOf(error).split('. ')[0]}.\n\n${USAGE}`);
  }
}

const unreadable = (path: string) => (error: unknown) => {
  throw new StartupError(`${path} cannot be read: ${messageOf(error)}`);
};

async function readKey(path: string): Promise<KeyObject> {
  const text = await readFile(path, 'utf8').catch(unreadable(path));
  try {
    const key = createPublicKey(text.startsWith('{') ? SavedReply.parse(JSON.parse(text)).data.publicKey : text);
    if (key.asymmetricKeyType === 'ed25519') return key;
  } catch {
    // OpenSSL's own message says less than ours.
  }
  throw new StartupError(`${path} holds no Ed25519 public key.`);
}

async function readCheckpoint(path: string, publicKey: KeyObject): Promise<Checkpoint> {
  const saved = await readFile(path, 'utf8')
    .then((text): unknown => JSON.parse(text))
    .catch(unreadable(path));
  const checkpoint = Checkpoint.safeParse(SavedReply.safeParse(saved).data?.data.checkpoint ?? saved).data;
  if (!checkpoint) throw new StartupError(`${path} holds no checkpoint.`);
  if (!isSigned(checkpoint, publicKey)) throw new StartupError(`The checkpoint in ${path} is not signed by that key.`);
  return checkpoint;
}

async function* readExport(path: string): AsyncGenerator<Entry> {
  const file = await open(path).catch(unreadable(path));
  let line = 0;
  try {
    for await (const text of file.readLines()) {
      if (line === 0 && text !== HEADER.trim()) break;
      if ((line += 1) > 1 && text) yield parseEntry(text, line);
    }
  } catch (error) {
    unreadable(path)(error);
  } finally {
    await file.close();
  }
  if (line === 0) throw new StartupError(`${path} holds no proof. Export with format=jsonl and no filters.`);
}
