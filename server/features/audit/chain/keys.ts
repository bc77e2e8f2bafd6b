import { createHmac, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import type { Keys } from '../../../platform/keys/keys.js';
import { type Checkpoint, type Position, signCheckpoint } from './format.js';

/** What PKCS #8 puts before an Ed25519 seed. */
const ED25519_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

export interface ChainKeys {
  publicKey: KeyObject;
  macOf(position: Position): string;
  sign(kind: Checkpoint['kind'], position: Position): Checkpoint;
}

/** From the installation's secret and not from the tenant's own key, which erasing the tenant destroys. */
export function chainKeys(keys: Pick<Keys, 'derive'>, tenantId: string): ChainKeys {
  const macKey = keys.derive(`audit.chain/${tenantId}`);
  const seed = keys.derive(`audit.checkpoints/${tenantId}`);
  const privateKey = createPrivateKey({ key: Buffer.concat([ED25519_PREFIX, seed]), format: 'der', type: 'pkcs8' });
  return {
    publicKey: createPublicKey(privateKey),
    macOf: ({ seq, hash }) => createHmac('sha256', macKey).update(`${seq}\n${hash}`).digest('hex'),
    sign: (kind, { seq, hash }) =>
      signCheckpoint({ tenantId, kind, seq, hash, at: new Date().toISOString() }, privateKey),
  };
}
