import { ApiError } from '$lib/api/errors';
import { m } from '$lib/messages';
import type { HandleClientError } from '@sveltejs/kit';

export const handleError: HandleClientError = ({ error, status }) => {
  if (error instanceof ApiError) return { message: error.message, traceId: error.traceId };
  if (status === 404) return { message: m.errors.noSuchPage };
  console.error(error);
  return { message: m.errors.unexpected };
};
