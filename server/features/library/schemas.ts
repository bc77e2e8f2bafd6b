import { z } from 'zod';
import { PageQuery } from '../../platform/paging.js';
import { Id, label, Timestamp } from '../../platform/validation.js';

export const IndexingStatus = z.enum(['pending', 'running', 'completed', 'failed']).meta({ id: 'IndexingStatus' });
export type IndexingStatus = z.infer<typeof IndexingStatus>;

export const Title = label(1000);
export const Facet = label(200);
export const Year = z.int().min(1000).max(2999);
export const Tags = z.array(Facet).max(50);

export const Document = z
  .object({
    id: z.string(),
    externalId: z.string().nullable(),
    collectionId: z.string(),
    title: z.string(),
    sourceType: z.string().nullable(),
    specialty: z.string().nullable(),
    year: z.int().nullable(),
    tags: z.array(z.string()),
    createdAt: Timestamp,
    versionId: z.string().describe('The last version uploaded, which the fields from here on describe.'),
    fileName: z.string().nullable(),
    mediaType: z.string(),
    bytes: z.int(),
    pages: z.int().nullable(),
    indexingStatus: IndexingStatus,
    indexingError: z.string().nullable(),
    progress: z.number().describe('From 0 to 1.'),
    chunkCount: z.int(),
    warnings: z.array(z.string()),
    currentVersionId: z.string().nullable().describe('The version that search finds.'),
  })
  .meta({ id: 'Document' });
export type Document = z.input<typeof Document>;

export const DocumentChange = z
  .strictObject({
    title: Title,
    sourceType: Facet.nullable(),
    specialty: Facet.nullable(),
    year: Year.nullable(),
    tags: Tags,
  })
  .partial();
export type DocumentChange = z.infer<typeof DocumentChange>;

export const UploadFields = z
  .strictObject({
    title: Title,
    sourceType: Facet,
    specialty: Facet,
    year: z.coerce.number().pipe(Year),
    replaces: Id.describe('A document that this file becomes the new version of. It keeps its id.'),
  })
  .partial();

export const ImportLine = z.object({
  externalId: z.union([label(500), z.int().transform(String)], { error: 'Must be a text of 1 to 500 characters' }),
  title: z.string().trim().max(1000).nullish(),
  text: z.string().refine((text) => /\S/.test(text), 'Must not be empty'),
  sourceType: Facet.nullish(),
  specialty: Facet.nullish(),
  year: Year.nullish(),
  tags: Tags.nullish(),
});
export type ImportLine = z.output<typeof ImportLine>;

export const DocumentQuery = PageQuery.extend({ q: z.string().max(200).optional(), status: IndexingStatus.optional() });
export type DocumentQuery = z.output<typeof DocumentQuery>;

export const Uploaded = z.object({ documentId: z.string(), versionId: z.string(), indexingStatus: IndexingStatus });

export const Imported = z.object({
  accepted: z.int(),
  rejected: z.array(z.object({ line: z.int(), message: z.string() })).describe('The first 1,000.'),
  rejectedCount: z.int(),
});
