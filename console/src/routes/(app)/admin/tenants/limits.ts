export const LIMITS = ['requestsPerMinute', 'userRequestsPerMinute', 'monthlyTokens'] as const;
