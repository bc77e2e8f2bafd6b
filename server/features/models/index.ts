export { createEmbedder, type Embedder, type EmbedderStatus } from './embedding/embedder.js';
