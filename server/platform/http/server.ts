import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import Koa, { type Middleware } from 'koa';
import { messageOf, StartupError } from '../errors.js';
import { type Log, traced } from '../logging.js';
import type { Metrics } from '../metrics.js';

const UPLOAD_TIMEOUT_MS = 30 * 60_000;

export function createHttpServer(middleware: Middleware[], log: Log): Server {
  const koa = new Koa();
  for (const step of middleware) koa.use(step);
  koa.on('error', (err: unknown) => log.warn({ err }, 'A reply was cut short'));
  const handle = koa.callback();
  // Proxies keep idle connections for 60 s, and fail a request if the server closes one first.
  const timeouts = { keepAliveTimeout: 65_000, requestTimeout: UPLOAD_TIMEOUT_MS };
  return createServer(timeouts, (request, response) => void handle(request, response));
}

/** The trace id, common headers, one log line and one measurement. The path is left out: a user may have typed it. */
export function observeRequests(log: Log, metrics: Metrics): Middleware {
  const duration = metrics.histogram('http_request_duration_seconds', 'HTTP requests', ['method', 'route', 'status']);
  return (ctx, next) =>
    traced(ctx.get('x-request-id'), async (traceId) => {
      const started = performance.now();
      ctx.set({ 'X-Request-ID': traceId, 'X-Content-Type-Options': 'nosniff', 'Referrer-Policy': 'same-origin' });
      await next();
      const { route = 'other', quiet } = ctx.state as { route?: string; quiet?: boolean };
      const labels = { method: ctx.method, route, status: ctx.status };
      const ms = performance.now() - started;
      duration.observe(labels, ms / 1000);
      const routine = quiet || (route === 'other' && ctx.status < 400);
      log[routine ? 'debug' : 'info']({ ...labels, ms: Math.round(ms) }, 'Request');
    });
}

/**
 * Takes the prefix off before Koa or Socket.IO look, so it must be called after both are attached. A request without
 * the prefix passes as it is: probes have none, and some proxies strip it.
 */
export function stripBasePath(server: Server, basePath: string): void {
  if (!basePath) return;
  const strip = (request: IncomingMessage) => {
    const rest = request.url?.startsWith(basePath) ? request.url.slice(basePath.length) : null;
    if (rest !== null && /^($|[/?])/.test(rest)) request.url = rest.startsWith('/') ? rest : `/${rest}`;
  };
  server.prependListener('request', strip).prependListener('upgrade', strip);
}

export async function listen(server: Server, host: string, port: number, setting: string): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const taken = error instanceof Error && 'code' in error && error.code === 'EADDRINUSE';
    throw new StartupError(
      taken
        ? `Port ${port} is in use. Stop what is using it, or set ${setting} to another.`
        : `Cannot listen on ${host}:${port} (WARDBOOK_HOST, ${setting}): ${messageOf(error)}`,
    );
  }
}
