import { z } from 'zod';
import type { Caller } from '../access.js';
import { ErrorCode } from '../errors.js';
import { type Guards, type Operation, perform, shaped } from '../operation.js';
import { validate } from '../validation.js';

export interface ServerEvent<Payload extends z.ZodType = z.ZodType> {
  name: string;
  payload: Payload;
}

export function serverEvent<Payload extends z.ZodType>(name: string, payload: Payload): ServerEvent<Payload> {
  return { name, payload };
}

export const errorEvent = serverEvent(
  'error',
  z.object({
    code: ErrorCode,
    message: z.string(),
    sessionId: z.string().optional(),
    messageId: z.string().optional(),
    traceId: z.string().optional(),
    fatal: z.boolean().optional(),
  }),
);

/** One client's socket. The same object is passed with each of its events. */
export interface Connection {
  emit<Payload extends z.ZodType>(event: ServerEvent<Payload>, payload: z.input<Payload>): void;
  closed: AbortSignal;
}

interface Input<Payload> {
  payload: Payload;
  connection: Connection;
  /** Runs once the acknowledgement has been sent, if the event succeeded. */
  afterAck(effect: () => void): void;
}

export interface Delivery extends Input<unknown> {
  caller: Caller;
  address: string;
  guards: Guards;
}

/** A declared event from the client. It passes through the same pipeline as a route. */
export interface ClientEvent<Needs> {
  name: string;
  summary: string;
  permission: string;
  audit: string;
  payload: z.ZodType;
  returns: z.ZodType;
  handle: (delivery: Delivery, needs: Needs) => Promise<unknown>;
}

export function clientEvent<
  Payload,
  Returns extends z.ZodType,
  Prepared = undefined,
  PrepareNeeds = unknown,
  RunNeeds = unknown,
>(
  declaration: {
    name: string;
    payload: z.ZodType<Payload>;
    returns: Returns;
    /** Clients also send it by themselves, as on reconnecting, so it does not count as activity. */
    automatic?: true;
  } & Operation<Input<Payload>, NoInfer<z.input<Returns>>, Prepared, PrepareNeeds, RunNeeds, false>,
): ClientEvent<PrepareNeeds & RunNeeds> {
  return {
    ...declaration,
    async handle({ caller, address, guards, payload, ...rest }, needs) {
      const readInput = async () => ({ ...rest, payload: validate(declaration.payload, payload, 'payload') });
      const shape = (result: unknown) => shaped(declaration.returns, result);
      if (!declaration.automatic) await guards.noteActivity(caller);
      return perform(declaration, { caller, address, readInput, shape }, guards, needs);
    },
  };
}
