import { locale } from '.';

const BYTE_UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte'];

export const formatNumber = (value: number) => value.toLocaleString(locale);

export const formatPercent = (fraction: number) => fraction.toLocaleString(locale, { style: 'percent' });

export const formatDate = (iso: string) => new Date(iso).toLocaleDateString(locale, { dateStyle: 'medium' });

export const formatDateTime = (iso: string) =>
  new Date(iso).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' });

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), BYTE_UNITS.length - 1);
  return (bytes / 1024 ** power).toLocaleString(locale, {
    style: 'unit',
    unit: BYTE_UNITS[power],
    unitDisplay: power === 0 ? 'long' : 'short',
    maximumFractionDigits: power < 2 ? 0 : 1,
  });
}

export const formatList = (items: string[]) => new Intl.ListFormat(locale, { style: 'narrow' }).format(items);
