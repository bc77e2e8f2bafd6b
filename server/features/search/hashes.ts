import { createHash, createHmac } from 'node:crypto';

/** What is analysed and embedded for a passage. */
export function indexText({ lead, text }: { lead: string; text: string }): string {
  return `${lead}\n${text}`;
}

export function textHash(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

export type Hasher = ReturnType<typeof createHasher>;

/** Hashes words under a tenant's key. It remembers them, so it must not outlive one piece of work. */
export function createHasher(termKey: Buffer) {
  const digests = new Map<string, Buffer>();

  function digest(text: string): Buffer {
    let known = digests.get(text);
    if (!known) digests.set(text, (known = createHmac('sha256', termKey).update(text).digest()));
    return known;
  }

  return {
    /** 31 bits, which fit both PostgreSQL's signed integers and Qdrant's unsigned ones. */
    term: (term: string): number => digest(term).readUInt32BE() >>> 1,
    /** Ignores letter case. The colon keeps a label apart from the same word in a passage. */
    label: (label: string): string => digest(`:${label.trim().normalize().toLowerCase()}`).toString('hex', 0, 12),
  };
}
