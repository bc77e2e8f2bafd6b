import type { Schemas } from '@qdrant/js-client-rest';
import { type Candidate, type IndexQuery, IndexUnavailable, type IndexWriter, type Point } from '../backend.js';
import type { Send } from './cluster.js';
import { unlessAbsent } from './failure.js';
import type { Copy } from './homes.js';
import { anyOf, ofTenant, storedFilter, storedPoint } from './point-format.js';

/** About 8 MB of JSON, where Qdrant takes 32. */
const NUMBERS_AT_ONCE = 400_000;
const IDS_AT_ONCE = 2000;
/** Scores are always those of the full vectors, so they do not depend on how a segment is stored. */
const SEARCH: Schemas['SearchParams'] = { hnsw_ef: 512, quantization: { rescore: true, oversampling: 1.5 } };

export type Store = ReturnType<typeof storeOf>;

/**
 * The points of one copy. The shard is always named outright: a `{target, fallback}` selector would let Qdrant switch
 * to a shard before it has been checked, or back to a stale one.
 */
export function storeOf(send: Send, copy: Copy) {
  const { tenantId, collection: collection_name, shardKey: shard_key, marker } = copy;
  const here = { collection_name, shard_key };
  // One writer at a time and each write awaited by every live copy: Qdrant's leader ordering would add nothing.
  const waiting = { ...here, wait: true };
  const markerQuery = { shard_key, filter: { must: [{ has_id: [marker] }] }, with_payload: ['position'], limit: 1 };
  const positionIn = (reply?: Schemas['QueryResponse']) => {
    const position = reply?.points[0]?.payload?.position;
    return typeof position === 'number' ? position : null;
  };

  async function change(request: Parameters<typeof send<Schemas['UpdateResult']>>[0]): Promise<void> {
    const { status } = await send(request);
    if (status !== 'completed') throw new IndexUnavailable(`Qdrant did not complete a write: ${status}.`);
  }

  const put = (points: Schemas['PointStruct'][]) =>
    change((api, init) => api.upsertPoints({ ...waiting, points }, init));

  return {
    async upsert(points: Point[]): Promise<void> {
      const size = Math.ceil(NUMBERS_AT_ONCE / (points.find(({ dense }) => dense)?.dense?.length ?? 1000));
      for (let start = 0; start < points.length; start += size) {
        await put(points.slice(start, start + size).map((point) => storedPoint(tenantId, point)));
      }
    },
    async keepOnly(documents: Parameters<IndexWriter['keepOnly']>[0]): Promise<void> {
      if (documents.length === 0) return;
      const documentIds = documents.map(({ documentId }) => documentId);
      const kept = documents.flatMap(({ versionId }) => versionId ?? []);
      const filter = {
        must: [ofTenant(tenantId), ...anyOf('document', documentIds)],
        must_not: anyOf('version', kept),
      };
      await change((api, init) => api.deletePoints({ ...waiting, filter }, init));
    },
    remove: (points: (string | number)[]) => change((api, init) => api.deletePoints({ ...waiting, points }, init)),

    plantMarker: (position: number) => put([{ id: marker, vector: {}, payload: { tenant: tenantId, position } }]),
    /** Fails if the marker is gone: writing it again would hide that the points went with it. */
    advanceMarker: (position: number) =>
      change((api, init) => api.setPayload({ ...waiting, points: [marker], payload: { position } }, init)),
    /** Null if the copy is gone. */
    async markerPosition(expected: number): Promise<number | null> {
      const reply = await unlessAbsent(
        send((api, init) => api.queryPoints({ collection_name, ...markerQuery }, init), {
          hurried: true,
          fresh: (result) => (positionIn(result) ?? -1) >= expected,
        }),
      );
      return reply && positionIn(reply);
    },

    /** Both lists and the marker, in one round trip and so from the same copy of the shard. */
    async query({ dense, sparse, filter, depth }: IndexQuery, expected: number) {
      const common = { shard_key, filter: storedFilter(tenantId, filter), limit: depth, with_payload: ['document'] };
      const byMeaning = dense ? [{ ...common, using: 'dense', query: Array.from(dense), params: SEARCH }] : [];
      const byKeyword = sparse.indices.length > 0 ? [{ ...common, using: 'sparse', query: sparse }] : [];
      const searches = [markerQuery, ...byMeaning, ...byKeyword];
      const [marked, ...lists] = await send((api, init) => api.queryBatchPoints({ collection_name, searches }, init), {
        hurried: true,
        fresh: ([result]) => (positionIn(result) ?? -1) >= expected,
      });
      const candidates = {
        dense: candidatesIn(lists[byMeaning.length - 1]),
        sparse: candidatesIn(lists[byMeaning.length]),
      };
      return { position: positionIn(marked), candidates };
    },

    /** Leaves out a point that is not the same in every live copy of the shard. */
    read: (ids: string[], with_vector: boolean) =>
      send((api, init) => api.getPoints({ ...here, ids, with_payload: true, with_vector, consistency: 'all' }, init)),
    /** Every point but the marker. In a home of the tenant's own, that includes any that claim another tenant. */
    async *listed() {
      const filter = { must: copy.tier === 'shared' ? [ofTenant(tenantId)] : [], must_not: [{ has_id: [marker] }] };
      const asked = { ...here, filter, limit: IDS_AT_ONCE, with_payload: ['document'] };
      let offset: Schemas['ScrollResult']['next_page_offset'];
      do {
        const page = await send((api, init) => api.scrollPoints({ ...asked, offset }, init));
        yield page.points.map(({ id, payload }) => ({ id, documentId: String(payload?.document) }));
        offset = page.next_page_offset;
      } while (offset !== null && offset !== undefined);
    },
  };
}

/** Qdrant leaves equal scores in the order of its segments, which differs from one home to the next. */
function candidatesIn(reply?: Schemas['QueryResponse']): Candidate[] {
  return (reply?.points ?? [])
    .map(({ id, score, payload }) => ({ passageId: String(id), documentId: String(payload?.document), score }))
    .sort((a, b) => b.score - a.score || (a.passageId < b.passageId ? -1 : 1));
}
