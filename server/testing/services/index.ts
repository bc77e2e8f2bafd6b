import { describe, inject, test } from 'vitest';
import { requiredServices, type Service } from './sources.js';

export { createTestDatabase } from './postgres.js';
export { qdrantForSuite, qdrantForTest, qdrantLacking, startQdrant, type TestQdrant } from './qdrant.js';
export { startRedis, type TestRedis } from './redis.js';
export { runSql } from './sql.js';

export function chromiumPath(): string {
  const source = inject('sources').chromium;
  if (source.kind !== 'binary')
    throw new Error("Chromium is missing: declare this suite with describeWith(['chromium'])");
  return source.path;
}

/** A suite that needs services. Without one it is skipped, or fails if WARDBOOK_TEST_REQUIRE lists that service. */
export function describeWith(services: Service[], name: string, body: () => void): void {
  const required = requiredServices();
  const missing = services.flatMap((service) => {
    const source = inject('sources')[service];
    return source.kind === 'missing' ? [{ service, reason: `${service} is missing: ${source.reason}` }] : [];
  });
  const reasons = missing.map(({ reason }) => reason).join('; ');

  if (missing.length === 0) {
    describe(name, body);
  } else if (missing.some(({ service }) => required.includes(service))) {
    test(name, () => {
      throw new Error(`${reasons}. WARDBOOK_TEST_REQUIRE forbids skipping this suite.`);
    });
  } else {
    describe.skip(`${name} (${reasons})`, body);
  }
}
