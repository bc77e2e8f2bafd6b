export { documentRoutes } from './document-routes.js';
export { libraryServerEvents } from './events.js';
export { indexingJob } from './indexing.js';
export { intakeRoutes } from './intake-routes.js';
export { createReader } from './reading/index.js';
export { sourceRoutes } from './source-routes.js';
export { addUpload, inspectFile } from './upload.js';
export { MAX_PAGES } from './limits.js';
