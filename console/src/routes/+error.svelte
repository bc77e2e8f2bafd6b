<script lang="ts">
  import ErrorPage from '$lib/components/ErrorPage.svelte';
</script>

<main><ErrorPage /></main>
