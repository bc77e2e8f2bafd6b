export { analyse } from './analyser.js';
export type { Found, SearchRequest } from './find.js';
export { indexText } from './hashes.js';
export type { Hit } from './hits.js';
export { searchRoutes } from './routes.js';
export { Citation, SearchFilters } from './schemas.js';
export { createSearch, type Search } from './search.js';
export { dot } from './vectors.js';
