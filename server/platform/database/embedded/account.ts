import { execFileSync } from 'node:child_process';
import { lchownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { StartupError } from '../../errors.js';

export interface Account {
  uid: number;
  gid: number;
}

const ACCOUNT_NAMES = ['wardbook', 'postgres', 'nobody'];

/** PostgreSQL refuses to run as root, so root borrows an account. Anyone else runs it as themselves. */
export function chooseAccount(cluster: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const existing = statSync(cluster, { throwIfNoEntry: false });
  if (existing && existing.uid !== 0) return { uid: existing.uid, gid: existing.gid };
  for (const name of ACCOUNT_NAMES) {
    const account = lookUp(name);
    if (account) return account;
  }
  throw new StartupError(
    `PostgreSQL cannot run as root, and none of the accounts ${ACCOUNT_NAMES.join(', ')} exists. ` +
      'Create one, or start Wardbook as an ordinary user.',
  );
}

function lookUp(name: string): Account | undefined {
  const id = (flag: string) => Number(execFileSync('id', [flag, name], { encoding: 'utf8', stdio: 'pipe' }));
  try {
    return { uid: id('-u'), gid: id('-g') };
  } catch {
    return undefined;
  }
}

/** Gives a folder to the account. The folder itself goes last, so that an interrupted hand-over is done again. */
export function handOver(folder: string, account: Account | undefined): void {
  if (!account || statSync(folder).uid === account.uid) return;
  for (const entry of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    lchownSync(join(folder, entry), account.uid, account.gid);
  }
  lchownSync(folder, account.uid, account.gid);
}
