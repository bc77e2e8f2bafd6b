export const count = (value: number, one: string, other = `${one}s`) =>
  `${value.toLocaleString('en')} ${value === 1 ? one : other}`;
