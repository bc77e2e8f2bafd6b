import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';

/** A load balancer with no affinity at all: each request, and each WebSocket, goes to the next port in turn. */
export async function startBalancer(ports: number[]) {
  const turns = { request: 0, upgrade: 0 };
  const next = (kind: keyof typeof turns) => ({ host: '127.0.0.1', port: ports[turns[kind]++ % ports.length] });

  const server = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    const forwarded = request({ ...next('request'), method, path, headers, agent: false }, (reply) => {
      reply.pipe(outgoing.writeHead(Number(reply.statusCode), reply.headers));
    });
    forwarded.on('error', () => (outgoing.headersSent ? outgoing.destroy() : outgoing.writeHead(502).end()));
    incoming.pipe(forwarded);
  });
  server.on('upgrade', (incoming, client, head) => {
    const replica = connect(next('upgrade'));
    const headers = Object.entries(incoming.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    replica.write(`GET ${incoming.url} HTTP/1.1\r\n${headers.join('')}\r\n${head}`);
    replica.on('error', () => client.destroy()).pipe(client);
    client.on('error', () => replica.destroy()).pipe(replica);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
