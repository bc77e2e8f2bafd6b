<script lang="ts" module>
  export interface Invitation {
    email: string;
    url: string;
  }
</script>

<script lang="ts">
  import CopyButton from '$lib/components/CopyButton.svelte';
  import Dialog from '$lib/components/Dialog.svelte';
  import { m } from '$lib/messages';

  let { email, url, onclose }: Invitation & { onclose: () => void } = $props();
</script>

<Dialog title={m.accounts.link} {onclose}>
  <div class="stack">
    <p>{m.accounts.linkLead(email)}</p>
    <input
      class="input"
      readonly
      dir="ltr"
      aria-label={m.accounts.link}
      value={url}
      onfocus={(event) => event.currentTarget.select()}
    />
    <div class="cluster">
      <CopyButton text={url} label={m.accounts.copyLink} />
      <button class="button primary" onclick={onclose}>{m.accounts.done}</button>
    </div>
  </div>
</Dialog>

<style>
  .cluster {
    justify-content: space-between;
  }
</style>
