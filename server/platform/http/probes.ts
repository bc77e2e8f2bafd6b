import type { Middleware } from 'koa';
import type { Metrics } from '../metrics.js';

export interface Dependency {
  /** `up`, `down`, or a word of the dependency's own. It must not throw or hang. */
  state(): string | Promise<string>;
  /** The states in which no question can be answered. */
  blocking?: string[];
}

/** `up` if `check` succeeds within two seconds. */
export async function reachability(check: () => Promise<unknown>): Promise<'up' | 'down'> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => (timer = setTimeout(reject, 2000)));
  try {
    await Promise.race([check(), late]);
    return 'up';
  } catch {
    return 'down';
  } finally {
    clearTimeout(timer);
  }
}

export function serveProbes(dependencies: Record<string, Dependency>, isDraining: () => boolean): Middleware {
  return async (ctx, next) => {
    const timestamp = new Date().toISOString();
    if (ctx.path === '/health') ctx.body = { status: 'ok', timestamp };
    else if (ctx.path === '/ready') {
      const checked = await Promise.all(
        Object.entries(dependencies).map(async ([name, { state, blocking }]) => ({
          name,
          blocking,
          now: await state(),
        })),
      );
      const ready = !isDraining() && !checked.some(({ now, blocking }) => blocking?.includes(now));
      const states = Object.fromEntries(checked.map(({ name, now }) => [name, now]));
      ctx.status = ready ? 200 : 503;
      ctx.body = { status: ready ? 'ready' : 'not_ready', timestamp, dependencies: states };
    } else return void (await next());
    ctx.state.route = ctx.path;
    ctx.state.quiet = true;
  };
}

export function serveMetrics({ registry }: Metrics): Middleware {
  return async (ctx, next) => {
    if (ctx.path !== '/metrics') return void (await next());
    ctx.type = registry.contentType;
    ctx.body = await registry.metrics();
    ctx.state.route = ctx.path;
    ctx.state.quiet = true;
  };
}
