export { accountRoutes } from './account-routes.js';
export { createAccount } from './accounts.js';
export { authRoutes } from './auth-routes.js';
export { prepareFirstRun } from './first-run.js';
export { foundingRoutes } from './founding-routes.js';
export { ATTEMPT_WINDOW_SECONDS } from './login.js';
export { hashNewPassword } from './passwords.js';
export { createAuthentication, endSignIns, pruneSignIns } from './sign-ins.js';
export { createAccessTokens } from './tokens.js';
