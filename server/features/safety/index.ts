export { missingFrom, statedQuantities } from './number-check.js';
export { findQuantities, type Quantity } from './quantities.js';
