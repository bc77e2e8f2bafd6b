import { createHash, createHmac } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export type Account = { url: string; email: string; password: string; tenant?: string };
export type Client = <Data>(method: string, path: string, body?: object) => Promise<Data>;

/** Wardbook answered, and said no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Signs in again when its token expires, and waits out rate limits. A Blob or FormData is sent as it is. */
export async function signIn({ url, ...credentials }: Account): Promise<Client> {
  const logIn = async () =>
    (await dataOf<{ accessToken: string }>(await send(url, null, 'POST', '/api/auth/login', credentials))).accessToken;
  let token = await logIn();
  return async (method, path, body) => {
    const response = await send(url, token, method, path, body);
    if (response.status !== 401) return dataOf(response);
    token = await logIn();
    return dataOf(await send(url, token, method, path, body));
  };
}

/** Gives each data set a tenant of its own, named for the content of its files, which a later run finds again. */
export async function tenantFor(operator: Account, name: string, files: string[]): Promise<Client> {
  const content = createHash('sha256');
  for (const file of files) {
    content.update(basename(file));
    for await (const chunk of createReadStream(file)) content.update(chunk as Buffer);
  }
  const slug = `eval-${content.digest('hex').slice(0, 12)}`;
  const password = createHmac('sha256', operator.password).update(slug).digest('base64url');
  const admin = { email: `${slug}@example.org`, password };
  const limits = { requestsPerMinute: 100_000, userRequestsPerMinute: 100_000 };
  const asOperator = await signIn(operator);
  try {
    await asOperator('POST', '/api/admin/tenants', { slug, name: `Evaluation: ${name}`, admin, limits });
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 409)) throw error;
  }
  return signIn({ url: operator.url, tenant: slug, ...admin });
}

async function send(url: string, token: string | null, method: string, path: string, body?: object) {
  const raw = body === undefined || body instanceof Blob || body instanceof FormData;
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(!raw && { 'content-type': 'application/json' }),
  };
  for (;;) {
    const response = await fetch(url + path, { method, headers, body: raw ? body : JSON.stringify(body) });
    const waitSeconds = Number(response.headers.get('retry-after'));
    if (response.status !== 429 || !(waitSeconds > 0 && waitSeconds <= 120)) return response;
    await response.body?.cancel();
    await sleep(waitSeconds * 1000);
  }
}

async function dataOf<Data>(response: Response): Promise<Data> {
  if (!response.headers.get('content-type')?.includes('json')) {
    throw new Error(`${response.url} answered ${response.status}, and not as Wardbook does.`);
  }
  const { data, error } = (await response.json()) as { data: Data; error?: { message: string } | null };
  if (!response.ok) throw new Refusal(response.status, error?.message ?? `${response.url}: ${response.status}`);
  return data;
}
