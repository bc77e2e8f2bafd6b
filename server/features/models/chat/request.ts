import { APIError, type OpenAI } from 'openai';

export type ChatMessage = { role: 'system' | 'user' | 'assistant'; content: string };

/** Leaves a reasoning model room to think. The prompt asks for far less. */
const MAX_TOKENS = 2048;

/** Parts of a request that some servers refuse, and how a refusal names them. */
const OPTIONAL_PARTS = {
  usage: /stream_options|include_usage/i,
  temperature: /temperature/i,
  limit: /max_(?:completion_)?tokens/i,
  systemRole: /system.{0,40}(?:role|message|prompt)|role.{0,40}system|roles must alternate|developer instruction/i,
};
export type OptionalPart = keyof typeof OPTIONAL_PARTS;

export function requestBody(
  model: string,
  messages: ChatMessage[],
  without: ReadonlySet<OptionalPart>,
): OpenAI.ChatCompletionCreateParamsStreaming {
  return {
    model,
    messages: without.has('systemRole') ? foldSystemMessage(messages) : messages,
    stream: true,
    ...(!without.has('usage') && { stream_options: { include_usage: true } }),
    ...(!without.has('temperature') && { temperature: 0 }),
    ...(!without.has('limit') && { max_tokens: MAX_TOKENS }),
  };
}

/** The part that a refusal complains of, if it is one that was sent and can be left out. */
export function refusedPart(error: unknown, without: ReadonlySet<OptionalPart>): OptionalPart | undefined {
  if (!(error instanceof APIError) || ![400, 422, 500].includes(Number(error.status))) return undefined;
  const parts = Object.keys(OPTIONAL_PARTS) as OptionalPart[];
  return parts.find((part) => !without.has(part) && OPTIONAL_PARTS[part].test(error.message));
}

function foldSystemMessage(messages: ChatMessage[]): ChatMessage[] {
  const [first, second, ...rest] = messages;
  if (first?.role !== 'system' || !second) return messages;
  return [{ role: second.role, content: `${first.content}\n\n${second.content}` }, ...rest];
}
