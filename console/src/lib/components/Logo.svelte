<script lang="ts">
  import { asset } from '$app/paths';

  let { size = 24 }: { size?: number } = $props();
</script>

<img src={asset('/favicon.svg')} alt="" width={size} height={size} />
