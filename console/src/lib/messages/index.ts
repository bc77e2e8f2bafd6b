import * as english from './en';

/** A translation is a value of this type, so one that lacks a message does not compile. */
export type Messages = typeof english;

export const locale = 'en';

/** Every string that the console shows. A message that takes values is a function of them. */
export const m: Messages = english;
