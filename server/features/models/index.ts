export { createEmbedder, type Embedder, type EmbedderStatus } from './embedding/embedder.js';
export { type ChatModel, createChatModel } from './chat/chat-model.js';
export type { ChatMessage } from './chat/request.js';
