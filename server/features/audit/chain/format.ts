import { createHash, type KeyObject, sign, verify } from 'node:crypto';
import { z } from 'zod';

// Stored seals, exports and kept checkpoints rest on every byte of this, so a change needs a new format beside it.
export const FORMAT = 'wardbook-audit-1';

/** What the first record's hash follows. */
export const GENESIS = '0'.repeat(64);

export const Checkpoint = z
  .object({
    tenantId: z.string().max(36),
    kind: z.enum(['sealed', 'pruned', 'exported']),
    seq: z.int().min(0).describe('The position in the chain that it vouches for.'),
    hash: z.string().max(64),
    at: z.string().max(40),
    signature: z.string().max(128).describe('Ed25519, in hex.'),
  })
  .meta({ id: 'AuditCheckpoint' });
export type Checkpoint = z.infer<typeof Checkpoint>;

export interface Position {
  seq: number;
  hash: string;
}

export interface ChainRecord {
  id: string;
  tenantId: string;
  at: string;
  action: string;
  outcome: string;
  actorId: string | null;
  actorRoles: string[];
  targetId: string | null;
  address: string | null;
  traceId: string;
  details: Record<string, unknown>;
}

/** A seal with its record, which is null if that has gone. `mac` stays on the server. */
export interface Link<Content = { id: string }> extends Position {
  type: 'record';
  digest: string;
  mac?: string | undefined;
  record: Content | null;
}

export type Entry<Content = { id: string }> =
  | Link<Content>
  | { type: 'checkpoint'; checkpoint: Checkpoint }
  | { type: 'unsealed'; record: Content }
  | { type: 'unreadable'; line: number };

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

export const digestOf = (record: object) => sha256(canonical(record));

export const hashOf = (previous: string, seq: number, digest: string) => sha256(`${previous}\n${seq}\n${digest}`);

/** JSON with sorted keys and no spaces, as in RFC 8785. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([key, inner]) => `${JSON.stringify(key)}:${canonical(inner)}`).join(',')}}`;
}

type Statement = Omit<Checkpoint, 'signature'>;

const signedBytes = ({ kind, tenantId, seq, hash, at }: Statement) =>
  Buffer.from([FORMAT, kind, tenantId, seq, hash, at].join('\n'));

export function signCheckpoint(statement: Statement, privateKey: KeyObject): Checkpoint {
  return { ...statement, signature: sign(null, signedBytes(statement), privateKey).toString('hex') };
}

export function isSigned(checkpoint: Checkpoint, publicKey: KeyObject): boolean {
  return verify(null, signedBytes(checkpoint), publicKey, Buffer.from(checkpoint.signature, 'hex'));
}
