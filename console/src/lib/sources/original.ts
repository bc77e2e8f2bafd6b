import { base } from '$app/paths';
import { api, unwrap } from '$lib/api/client';
import type { Citation } from '$lib/api/types';

export const originalAddress = (versionId: string) => `${base}/api/library/versions/${versionId}/file`;

export async function downloadOriginal({ versionId, fileName }: Pick<Citation, 'versionId' | 'fileName'>) {
  // The browser's own download cannot renew an expired sign-in, and this call does.
  await unwrap(api.GET('/api/auth/me'));
  Object.assign(document.createElement('a'), { href: originalAddress(versionId), download: fileName ?? '' }).click();
}
