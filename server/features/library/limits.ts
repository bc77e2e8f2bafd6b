export const MAX_PAGES = 5000;
