export { startAuditWork } from './background.js';
export { recordAudit } from './records.js';
export { auditRoutes } from './routes.js';
