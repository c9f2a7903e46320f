/** English is built in. Another language is fetched when a page first wants it. */

import en from "./words/en.json";

export type Key = keyof typeof en;
type Texts = Record<Key, string>;

/** The address of each language, from build.js. */
declare const TRANSLATIONS: Record<string, string | undefined>;

const RETRY_MS = 30_000;
const fetched = new Map<string, Texts>();
const asked = new Set<string>();
const listeners = new Set<() => void>();

export const isKey = (key: string): key is Key => key in en;

/** Calls back when a language has arrived. Returns the undo. */
export function onLanguage(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

async function fetchTexts(address: string): Promise<void> {
  asked.add(address);
  try {
    const answer = await fetch(new URL(address, import.meta.url));
    if (!answer.ok) throw new Error(answer.statusText);
    fetched.set(address, (await answer.json()) as Texts);
    for (const listener of listeners) listener();
  } catch {
    setTimeout(() => asked.delete(address), RETRY_MS);
  }
}

/** English stands in until they are there, so that Stop never waits for a download. */
export function textsIn(language: string): Texts {
  const address = TRANSLATIONS[language.split("-")[0] ?? ""];
  if (!address) return en;
  if (!asked.has(address)) void fetchTexts(address);
  return fetched.get(address) ?? en;
}
