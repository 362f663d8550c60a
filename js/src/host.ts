// The other side of playground/src/host.rs.

import { FanmatchError, placed } from "./error.js";
import type { Note, Options, Problem, Progress } from "./types.js";

interface Exports {
  memory: WebAssembly.Memory;
  make_room: (length: number) => number;
  serve_request: () => void;
}

type Message =
  { item: unknown } | { note: Note } | { progress: Progress } | { value: unknown } | { error: Problem };

export interface Request {
  question: string;
  text: string;
  other?: string;
  lines?: [first: number, end: number];
}

/** An instance never gives memory back, so one that has grown past this is not kept. */
const LARGEST_KEPT = 64 * 2 ** 20;

class Instance {
  readonly #exports: Exports;
  #listener: (message: Message) => void = () => undefined;

  constructor(module: WebAssembly.Module) {
    const receive = (start: number, length: number): void => {
      this.#listener(JSON.parse(new TextDecoder().decode(this.#bytes(start, length))) as Message);
    };
    const host = { receive, now: () => performance.now() };
    this.#exports = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;
  }

  get size(): number {
    return this.#exports.memory.buffer.byteLength;
  }

  /** Addresses from 2 GiB on arrive as negative numbers. */
  #bytes(start: number, length: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length >>> 0);
  }

  serve(request: string, listener: (message: Message) => void): void {
    const bytes = new TextEncoder().encode(request);
    this.#bytes(this.#exports.make_room(bytes.length), bytes.length).set(bytes);
    this.#listener = listener;
    this.#exports.serve_request();
  }
}

let compiled: WebAssembly.Module | undefined;
let idle: Instance | undefined;

/** Gives `fanmatch/core` its `fanmatch.wasm`. The entry `fanmatch` has done so already. */
export function useModule(module: WebAssembly.Module): void {
  [compiled, idle] = [module, undefined];
}

function warn(note: Note): void {
  if (note.kind !== "reading") console.warn(`fanmatch: ${placed(note)}`);
}

/** JSON would turn NaN into null, and so into no limit; and UTF-8 has no half of a surrogate pair. */
function faithful(key: string, value: unknown): unknown {
  if (typeof value === "string") return value.replace(/\p{Surrogate}/gu, "\uFFFD");
  if (Number.isNaN(value) || value === -Infinity) {
    throw new FanmatchError({ kind: "usage", message: `\`${key}\` cannot be ${String(value)}` });
  }
  return value;
}

/** Returns the request's value, after giving `onItem` each of its items. */
export function call(request: Request, options: Options, onItem?: (item: never) => void): unknown {
  if (!compiled) throw new FanmatchError({ kind: "usage", message: "call useModule first" });
  if (typeof request.text !== "string" || ("other" in request && typeof request.other !== "string")) {
    throw new FanmatchError({ kind: "usage", message: "a term is given as a string" });
  }
  const { onNote = warn, onProgress, ...settings } = options;
  const text = JSON.stringify({ ...request, options: settings }, faithful);
  // A listener may call again, or throw through the module's frames. Neither may meet this instance.
  const instance = idle ?? new Instance(compiled);
  idle = undefined;
  const end: { value?: unknown; error?: Problem } = {};
  try {
    instance.serve(text, (message) => {
      if ("item" in message) onItem?.(message.item as never);
      else if ("note" in message) onNote(message.note);
      else if ("progress" in message) onProgress?.(message.progress);
      else Object.assign(end, message);
    });
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    const message = `the module stopped, perhaps for want of memory: ${error.message}`;
    throw new FanmatchError({ kind: "internal", message });
  }
  if (instance.size <= LARGEST_KEPT) idle = instance;
  if (end.error) throw new FanmatchError(end.error);
  return end.value;
}
