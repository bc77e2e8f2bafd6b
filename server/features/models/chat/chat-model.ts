import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Log } from '../../../platform/logging.js';
import type { Settings } from '../../../platform/settings.js';
import { openClient } from './client.js';
import { describeFailure, modelFailure, retryAfter } from './failure.js';
import { type ChatMessage, type OptionalPart, refusedPart, requestBody } from './request.js';
import { type TextSink, withoutThinking } from './thinking.js';

/** A clinician is waiting, and the quoted answer is at hand. */
const LONGEST_RETRY_WAIT_MS = 3000;
/** Ends a model that loops, or a server that ignores the token limit. Thinking counts. */
const MAX_CHARACTERS = 100_000;

/** Servers leave out any part of a chunk, whatever the SDK's types say. */
const Chunk = z.object({
  choices: z
    .array(
      z.object({ delta: z.object({ content: z.string().nullish() }).nullish(), finish_reason: z.string().nullish() }),
    )
    .nullish(),
  usage: z
    .object({ total_tokens: z.int().min(0).max(1e8).nullish() })
    .nullish()
    .catch(null),
});

export type ChatEnding = { finishReason: 'stop' | 'length'; tokens: number | null };
export type ChatModel = {
  name: string;
  /** Throws `LLM_ERROR` unless the reply is complete. An abort ends the request, and throws too. */
  stream(messages: ChatMessage[], sink: TextSink, signal: AbortSignal): Promise<ChatEnding>;
};

type ModelSettings = Pick<Settings, 'LLM_URL' | 'LLM_MODEL' | 'LLM_KEY' | 'LLM_PHI' | 'LLM_TIMEOUT_SECONDS'>;

export function createChatModel(settings: ModelSettings, log: Log): ChatModel | null {
  const { LLM_URL: url, LLM_MODEL: name, LLM_TIMEOUT_SECONDS: seconds } = settings;
  if (!url || !name) return null;
  if (!settings.LLM_PHI) {
    log.warn(
      { model: name },
      'The language model is not used, and answers are quoted: any question may hold patient data. ' +
        'Set WARDBOOK_LLM_PHI=true if this provider is approved to receive it.',
    );
    return null;
  }
  const client = openClient(url, settings.LLM_KEY);
  let refused: ReadonlySet<OptionalPart> = new Set();

  const open = async (messages: ChatMessage[], signal: AbortSignal) => {
    const without = new Set(refused);
    for (let mayWait = true; ;) {
      try {
        const chunks = await client.chat.completions.create(requestBody(name, messages, without), { signal });
        refused = without;
        return chunks;
      } catch (error) {
        const part = refusedPart(error, without);
        const wait = retryAfter(error) ?? Infinity;
        if (part) without.add(part);
        else if (mayWait && wait <= LONGEST_RETRY_WAIT_MS) mayWait = await sleep(wait, false, { signal });
        else throw error;
      }
    }
  };

  return {
    name,
    async stream(messages, sink, signal) {
      const stall = new AbortController();
      const silence = setTimeout(() => stall.abort(), seconds * 1000);
      try {
        const chunks = await open(messages, AbortSignal.any([signal, stall.signal]));
        return await readReply(chunks, sink, signal, () => silence.refresh());
      } catch (error) {
        signal.throwIfAborted();
        throw stall.signal.aborted ? modelFailure(`was silent for ${seconds} s`) : describeFailure(error);
      } finally {
        clearTimeout(silence);
      }
    },
  };
}

async function readReply(chunks: AsyncIterable<unknown>, sink: TextSink, signal: AbortSignal, onProgress: () => void) {
  const speech = withoutThinking(sink);
  let reason: string | null = null;
  let tokens: number | null = null;
  let characters = 0;
  try {
    for await (const raw of chunks) {
      signal.throwIfAborted();
      const { choices, usage } = Chunk.parse(raw);
      const text = choices?.[0]?.delta?.content ?? '';
      if (text || isThinking(raw)) onProgress();
      characters += text.length;
      if (characters > MAX_CHARACTERS) throw modelFailure('did not stop writing');
      speech.push(text);
      reason = choices?.[0]?.finish_reason || reason;
      tokens = usage?.total_tokens ?? tokens;
      if (reason && usage) break;
    }
  } catch (error) {
    // After the finish reason, only the token count is lost.
    if (!reason) throw error;
  }
  signal.throwIfAborted();
  if (!reason) throw modelFailure('ended its reply without finishing it');
  if (!/^(?:stop|length|eos|eos_token|end_turn|stop_sequence|max_tokens)$/i.test(reason)) {
    throw modelFailure(reason === 'content_filter' ? "was stopped by its provider's content filter" : 'did not finish');
  }
  speech.end();
  return { finishReason: /length|max_tokens/i.test(reason) ? 'length' : 'stop', tokens } satisfies ChatEnding;
}

/** Thinking in a field of its own shows that the model is at work. An empty chunk does not. */
function isThinking(chunk: unknown): boolean {
  return /"(?:reasoning\w*|thinking)":(?:"[^"]|\[\{)/.test(JSON.stringify(chunk));
}
