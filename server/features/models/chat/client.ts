import { OpenAI } from 'openai';

/** A client that takes nothing from `OPENAI_*` variables, logs nothing and follows no redirect. */
export function openClient(url: string, key: string | undefined): OpenAI {
  const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
  return new OpenAI({
    baseURL: url,
    apiKey: 'unused',
    logLevel: 'off',
    maxRetries: 0,
    // The SDK's own headers are replaced, since no option stops it from adding some from the environment.
    // A redirect would carry the prompt to a host that nobody approved.
    fetch: (address, request) => fetch(address, { ...request, headers, redirect: 'manual' }),
  });
}
