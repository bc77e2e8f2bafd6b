import { isDeepStrictEqual } from 'node:util';
import type { Schemas } from '@qdrant/js-client-rest';
import type { IndexFilter, Point, SparseVector } from '../backend.js';

type Condition = Schemas['Condition'];

/** Every field that a filter names. Only the tenant's gets graphs of its own. */
export const PAYLOAD_INDEXES = {
  tenant: { type: 'keyword', is_tenant: true },
  document: { type: 'uuid', enable_hnsw: false },
  version: { type: 'uuid', enable_hnsw: false },
  collection: { type: 'uuid', enable_hnsw: false },
  specialty: { type: 'keyword', enable_hnsw: false },
  source_type: { type: 'keyword', enable_hnsw: false },
  tags: { type: 'keyword', enable_hnsw: false },
  year: { type: 'integer', lookup: false, range: true, enable_hnsw: false },
} satisfies Record<string, Schemas['PayloadFieldSchema']>;

export const ofTenant = (value: string): Condition => ({ key: 'tenant', match: { value } });
export const anyOf = (key: keyof typeof PAYLOAD_INDEXES, any?: string[]): Condition[] =>
  any?.length ? [{ key, match: { any } }] : [];

function payloadOf(tenant: string, { documentId, versionId, fields }: Point) {
  const { collectionId, specialty, sourceType, tags, year } = fields;
  const ids = { tenant, document: documentId, version: versionId, collection: collectionId };
  return { ...ids, specialty, source_type: sourceType, tags, year };
}

export function storedPoint(tenantId: string, point: Point): Schemas['PointStruct'] {
  const { passageId, dense, sparse } = point;
  const vector = { ...(dense && { dense: Array.from(dense) }), ...(sparse.indices.length > 0 && { sparse }) };
  return { id: passageId, vector, payload: payloadOf(tenantId, point) };
}

export function storedFilter(tenantId: string, filter: IndexFilter): Schemas['Filter'] {
  const { yearFrom: gte, yearTo: lte } = filter;
  return {
    must: [
      ofTenant(tenantId),
      ...anyOf('document', filter.documentIds),
      ...anyOf('collection', filter.collectionIds),
      ...anyOf('specialty', filter.specialty),
      ...anyOf('source_type', filter.sourceType),
      ...anyOf('tags', filter.tags),
      ...(gte === undefined && lte === undefined ? [] : [{ key: 'year', range: { gte, lte } }]),
    ],
    must_not: anyOf('document', filter.exceptDocumentIds),
  };
}

export function samePayload(tenantId: string, point: Point, record: Schemas['Record']): boolean {
  return isDeepStrictEqual(record.payload, payloadOf(tenantId, point));
}

/** Qdrant keeps 32 bits of each number, and its own order of terms. */
export function sameVectors({ dense, sparse }: Point, record: Schemas['Record']): boolean {
  const stored = (record.vector ?? {}) as { dense?: number[]; sparse?: SparseVector };
  const weights = (vector?: SparseVector) =>
    new Map(vector?.indices.map((term, at) => [term, Math.fround(vector.values[at] ?? 0)]));
  const sameDense = dense
    ? dense.every((value, at) => value === Math.fround(stored.dense?.[at] ?? NaN))
    : !stored.dense;
  return sameDense && isDeepStrictEqual(weights(sparse), weights(stored.sparse));
}
