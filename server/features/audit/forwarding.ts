import { request } from 'undici';
import { rows } from '../../platform/database/scope.js';
import type { Platform } from '../../platform/platform.js';
import { repeat } from '../../platform/repeat.js';
import { readStretch } from './chain/read.js';
import { entryLine } from './export/lines.js';

const PAUSE_MS = 1000;
const TIMEOUT_MS = 10_000;
const LONGEST_RETRY_SECONDS = 60;
/** After this long, another replica takes over from one that died while sending. */
const CLAIM_SECONDS = 45;

interface Due {
  tenantId: string;
  forwarded: number;
  sealed: number;
}

/** Sends sealed records on, and moves a tenant's position only once they are accepted. Gives a function to stop it. */
export function startForwarding({ database, settings, metrics, log }: Platform, url: string): () => Promise<void> {
  const backlog = metrics.gauge('audit_forward_backlog', 'Sealed audit records that the SIEM has not yet accepted');
  const stopping = new AbortController();
  let failures = 0;

  const claim = () =>
    database.system(async ({ db }) => {
      const [all] = await rows<{ waiting: number }>(
        db,
        'select cast(coalesce(sum(sealed - forwarded), 0) as bigint) as waiting from audit_chains',
      );
      backlog.set(all?.waiting ?? 0);
      const [due] = await rows<Due>(
        db,
        `update audit_chains set forward_at = now() + interval '${CLAIM_SECONDS} s' where tenant_id = (
           select tenant_id from audit_chains where forwarded < sealed and forward_at <= now()
           order by forward_at limit 1 for update skip locked)
         returning tenant_id, forwarded, sealed`,
      );
      return due;
    });

  async function send(lines: string): Promise<void> {
    // Unlike fetch, this follows no redirect, so the records and the credential go nowhere else.
    const { statusCode, body } = await request(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-ndjson', authorization: settings.AUDIT_FORWARD_AUTHORIZATION },
      body: lines,
      headersTimeout: TIMEOUT_MS,
      bodyTimeout: TIMEOUT_MS,
      signal: stopping.signal,
    });
    await body.dump();
    if (statusCode < 200 || statusCode > 299) throw new Error(`The SIEM answered ${statusCode}.`);
  }

  async function forward({ tenantId, forwarded, sealed }: Due): Promise<boolean> {
    const scope = database.scope(tenantId);
    const release = (position: number, waitSeconds: number) =>
      scope.transaction(({ db }) =>
        db('auditChains')
          .where({ tenantId, forwarded })
          .update({ forwarded: position, forwardAt: db.raw(`now() + ? * interval '1 s'`, [waitSeconds]) }),
      );
    const { entries, reached } = await scope.transaction((tx) => readStretch(tx, forwarded, sealed));
    try {
      if (entries.length > 0) await send(entries.map(entryLine).join(''));
    } catch (err) {
      if (failures === 0 && !stopping.signal.aborted) log.error({ err }, 'Audit records wait to be forwarded');
      await release(forwarded, Math.min(2 ** failures++ - 1, LONGEST_RETRY_SECONDS));
      return false;
    }
    if (failures > 0) log.info('Audit records are being forwarded again');
    failures = 0;
    await release(reached, 0);
    return true;
  }

  const stop = repeat('Forwarding the audit log', PAUSE_MS, log, async () => {
    while (!stopping.signal.aborted) {
      const due = await claim();
      if (!due || !(await forward(due))) return;
    }
  });
  return () => {
    stopping.abort();
    return stop();
  };
}
