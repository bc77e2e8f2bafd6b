import { resolve } from '$app/paths';
import { api, unwrap } from '$lib/api/client';
import { redirect } from '@sveltejs/kit';

export async function load() {
  const { hasAccounts } = await unwrap(api.GET('/api/setup'));
  if (!hasAccounts) redirect(307, resolve('/setup'));
}
