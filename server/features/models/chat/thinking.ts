const TAGS = ['<think>', '</think>', '<thinking>', '</thinking>'];
const TAG = new RegExp(TAGS.join('|'));

export type TextSink = {
  text(text: string): void;
  /** All the text so far turned out to be the model's thinking. */
  retract(): void;
};

/** Passes on what is outside think tags, which may be split across chunks or lack the opening tag. */
export function withoutThinking(sink: TextSink) {
  let held = '';
  let thinking = false;
  let spoken = false;

  function pass(text: string): void {
    const said = spoken ? text : text.trimStart();
    if (thinking || !said) return;
    spoken = true;
    sink.text(said);
  }

  return {
    push(chunk: string): void {
      held += chunk;
      for (let tag = TAG.exec(held); tag; tag = TAG.exec(held)) {
        const closes = tag[0].startsWith('</');
        if (!closes) pass(held.slice(0, tag.index));
        else if (!thinking && spoken) {
          spoken = false;
          sink.retract();
        }
        thinking = !closes;
        held = held.slice(tag.index + tag[0].length);
      }
      const bracket = held.lastIndexOf('<');
      const cut = bracket >= 0 && TAGS.some((tag) => tag.startsWith(held.slice(bracket))) ? bracket : held.length;
      pass(held.slice(0, cut));
      held = held.slice(cut);
    },
    end: (): void => pass(held),
  };
}
