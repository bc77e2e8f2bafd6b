import { spawn } from 'node:child_process';

/**
 * Runs a command once this process is gone, however it went: a shell waits on a pipe that the kernel closes with us.
 * Gives the function that calls it off.
 */
export function afterOurExit(...command: string[]): () => void {
  const shell = spawn('/bin/sh', ['-c', 'read -r _; "$@"', 'wardbook-watchdog', ...command], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Without a watchdog, the next start deals with whatever was left.
  shell.on('error', () => undefined);
  shell.unref();
  return () => void shell.kill('SIGKILL');
}
