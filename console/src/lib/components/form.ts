import type { ApiError } from '$lib/api/errors';
import { createContext } from 'svelte';
import type { SvelteSet } from 'svelte/reactivity';

interface FormContext {
  readonly error: ApiError | undefined;
  /** The request paths that have a field on screen, which will show its own error. */
  readonly names: SvelteSet<string>;
}

export const [getForm, setForm] = createContext<FormContext>();
