import type { Plugin } from 'vite';

/** SvelteKit hides its page announcer with a `style` attribute, which the policy forbids. `base.css` hides it instead. */
export function announcerWithoutInlineStyle(): Plugin {
  return {
    name: 'announcer-without-inline-style',
    enforce: 'pre',
    transform(code, id) {
      if (!id.endsWith('/generated/root.svelte')) return;
      return { code: code.replace(/(id="svelte-announcer"[^>]*?) style="[^"]*"/, '$1'), map: null };
    },
  };
}
