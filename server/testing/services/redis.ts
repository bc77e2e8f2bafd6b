import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { inject } from 'vitest';
import { freePort } from '../../platform/database/embedded/postmaster.js';
import { afterOurExit } from '../../platform/database/embedded/watchdog.js';

export interface TestRedis {
  url: string;
  stop(): Promise<void>;
  /** Only where we own the process. Ends it without warning. */
  kill?(): Promise<void>;
  /** Only where we own the process. Brings it back empty, at the same address. */
  restart?(): Promise<void>;
}

export async function startRedis(): Promise<TestRedis> {
  const source = inject('sources').redis;
  switch (source.kind) {
    case 'address':
      return { url: source.url, stop: async () => {} };
    case 'binary':
      return startOwned(source.path);
    case 'container':
      return startContainer();
    case 'missing':
      throw new Error(`Redis is missing: ${source.reason}`);
  }
}

async function startOwned(binary: string): Promise<TestRedis> {
  const port = await freePort();
  let end = await launch(binary, port);
  return {
    url: `redis://127.0.0.1:${port}`,
    stop: () => end(),
    kill: () => end(),
    async restart() {
      await end();
      end = await launch(binary, port);
    },
  };
}

async function launch(binary: string, port: number): Promise<() => Promise<void>> {
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dbfilename', `wardbook-${port}.rdb`];
  const child = spawn(binary, args, { cwd: tmpdir(), stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit').finally(afterOurExit('kill', '-KILL', String(child.pid)));
  await new Promise<void>((resolve, reject) => {
    let output = '';
    child.stdout.on('data', (chunk) => /ready to accept connections/i.test((output += chunk)) && resolve());
    exited.then(() => reject(new Error(`Redis did not start:\n${output}`)), reject);
  });
  return async () => {
    child.kill('SIGKILL');
    await exited;
  };
}

async function startContainer(): Promise<TestRedis> {
  const { GenericContainer } = await import('testcontainers');
  const container = await new GenericContainer('redis:7-alpine').withExposedPorts(6379).start();
  return {
    url: `redis://${container.getHost()}:${container.getMappedPort(6379)}`,
    stop: async () => void (await container.stop()),
  };
}
