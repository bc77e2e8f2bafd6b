export { createReader, type Reader } from './reader.js';
export type { Box, MediaType, Reading, ReadPassage } from './types.js';
