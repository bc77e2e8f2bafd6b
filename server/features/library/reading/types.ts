/** One line of text, in fractions of the page as displayed, from its top left. */
export type Box = { page: number; x: number; y: number; width: number; height: number };

export type ReadPassage = {
  text: string;
  /** The title and nearest headings: indexed in front of the text, but not shown. */
  lead: string;
  page: number | null;
  section: string | null;
  boxes: Box[];
};

export type Reading = { title: string; pages: number | null; warnings: string[]; passages: ReadPassage[] };

export type MediaType = 'application/pdf' | 'text/markdown' | 'text/plain';

/** What the embedding model can take in at once, special tokens included. */
export type TokenWindow = { maxTokens: number; tokenizerDir: string | null };

export type FileToInspect = { bytes: Uint8Array; fileName: string };
export type Inspection = { mediaType: MediaType; pages: number | null };

export type FileToRead = {
  bytes: Uint8Array;
  mediaType: MediaType;
  title: string | null;
  fallbackTitle: string;
  window: TokenWindow;
};

export type OnProgress = (fraction: number) => void;
