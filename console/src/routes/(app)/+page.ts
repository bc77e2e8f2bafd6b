import { resolve } from '$app/paths';
import { sectionsFor } from '$lib/navigation';
import { redirect } from '@sveltejs/kit';

export async function load({ parent }) {
  const [first] = sectionsFor((await parent()).me);
  if (first) redirect(307, resolve(first.path));
}
