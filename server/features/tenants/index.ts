export { createAdmission, hasTokensLeft, LimitsChange, spendTokens } from './limits.js';
export { tenantRoutes } from './routes.js';
export { createTenant, type NewTenant, Slug, Tenant, TenantName } from './tenants.js';
