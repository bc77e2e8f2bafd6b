import { resolve } from '$app/paths';
import { api, unwrap } from '$lib/api/client';
import { redirect } from '@sveltejs/kit';

export async function load() {
  const { required } = await unwrap(api.GET('/api/setup'));
  if (!required) redirect(307, resolve('/'));
}
