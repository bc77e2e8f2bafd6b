import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

export const SERVICES = ['redis', 'qdrant', 'chromium'] as const;
export type Service = (typeof SERVICES)[number];

export type Source =
  | { kind: 'address'; url: string }
  | { kind: 'binary'; path: string }
  | { kind: 'container' }
  | { kind: 'missing'; reason: string };

export type Sources = Record<Service, Source>;

/** Decides, once for the run, where each service comes from. */
export async function findServices(): Promise<Sources> {
  return {
    redis: findServer('WARDBOOK_TEST_REDIS_URL', 'redis-server'),
    qdrant: findServer('WARDBOOK_TEST_QDRANT_URL', 'qdrant'),
    chromium: await findChromium(),
  };
}

export function requiredServices(): string[] {
  const names = (process.env.WARDBOOK_TEST_REQUIRE ?? '').split(/[\s,]+/).filter(Boolean);
  // PostgreSQL is always required, so naming it is harmless. A misspelling would let a skip through.
  const unknown = names.filter((name) => ![...SERVICES, 'postgres'].includes(name));
  if (unknown.length > 0) throw new Error(`WARDBOOK_TEST_REQUIRE names an unknown service: ${unknown.join(', ')}`);
  return names;
}

function findServer(variable: string, binary: string): Source {
  const url = process.env[variable];
  if (url) return { kind: 'address', url };
  const path = onPath(binary);
  if (path) return { kind: 'binary', path };
  if (hasContainerRuntime()) return { kind: 'container' };
  return { kind: 'missing', reason: `no ${variable}, no ${binary} on the PATH and no container runtime` };
}

async function findChromium(): Promise<Source> {
  const path =
    process.env.WARDBOOK_TEST_CHROMIUM ||
    ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean) ||
    (await import('playwright-core')).chromium.executablePath();
  if (existsSync(path)) return { kind: 'binary', path };
  return { kind: 'missing', reason: 'no browser at WARDBOOK_TEST_CHROMIUM, on the PATH or installed by Playwright' };
}

function onPath(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** Looks for the signs of one without connecting, so that a run which needs no container never touches it. */
function hasContainerRuntime(): boolean {
  const sockets = ['/var/run/docker.sock', join(homedir(), '.docker/run/docker.sock')];
  return Boolean(process.env.DOCKER_HOST) || sockets.some((path) => existsSync(path));
}
