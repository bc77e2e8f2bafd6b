import type { components, paths } from './schema';

type Schemas = components['schemas'];
type Method = 'get' | 'post' | 'patch' | 'delete';
type Json<Part> = Part extends { content: { 'application/json': infer Value } } ? Value : never;

/** The JSON that a route takes. */
export type Body<Path extends keyof paths, Verb extends Method> = paths[Path][Verb] extends { requestBody?: infer Part }
  ? Json<Part>
  : never;

/** What a route gives inside its envelope. */
export type Data<Path extends keyof paths, Verb extends Method = 'get'> = paths[Path][Verb] extends {
  responses: infer Replies;
}
  ? Extract<Json<Replies[Exclude<keyof Replies, 'default'>]>, { success: true; data: unknown }>['data']
  : never;

export type Failure = Schemas['Failure'];
export type Me = Data<'/api/auth/me'>;
export type Role = Me['roles'][number];
export type Permission = Me['permissions'][number];
export type Status = Data<'/api/status'>;
export type Tenant = Data<'/api/admin/tenants'>['items'][number];
export type Tier = Tenant['tier'];
export type IndexStatus = Schemas['IndexStatus'];
export type PublishedLibrary = Schemas['PublishedLibrary'];
export type OfferedLibrary = Schemas['OfferedLibrary'];
export type Account = Data<'/api/admin/users'>['items'][number];
export type LibraryDocument = Data<'/api/admin/knowledge/documents/{id}'>;
export type Passage = Data<'/api/library/passages/{id}'>;
export type Citation = Schemas['Citation'];
export type ConversationSummary = Data<'/api/chat/conversations'>['items'][number];
export type Message = Data<'/api/sessions/{id}'>['messages'][number];
export type AnswerMessage = Extract<Message, { role: 'assistant' }>;
export type ServerEvents = Schemas['ServerEvents'];
export type ClientEvents = Schemas['ClientEvents'];
