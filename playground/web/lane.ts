// A worker that does one job at a time. A new job ends the one before it.

import type { Progress } from "fanmatch/core";
import { byId } from "./dom.js";
import type { Jobs, Order, Outcome, Report } from "./worker.js";

type Part<Job extends keyof Jobs> = Parameters<Jobs[Job]>[2] extends (part: infer Part) => void
  ? Part
  : never;

interface Listeners<Job extends keyof Jobs> {
  onPart?: (part: Part<Job>) => void;
  onEnd: (outcome: Outcome<ReturnType<Jobs[Job]>>) => void;
}

async function compile(): Promise<WebAssembly.Module> {
  const packed = Uint8Array.from(atob(byId("module").textContent), (byte) => byte.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();
const workerAddress = URL.createObjectURL(
  new Blob([byId("worker").textContent], { type: "text/javascript" }),
);
const lanes: Lane[] = [];

/** Is told whenever a lane starts, gets on, or ends. */
let watcher: (isBusy: boolean, progress?: Progress) => void = () => undefined;

export function watchLanes(listener: typeof watcher): void {
  watcher = listener;
}

/** Ends every job, and tells its listener so. */
export function stopLanes(): void {
  for (const lane of lanes) lane.stop();
}

export class Lane {
  #worker: Worker | undefined;
  #end: ((outcome: Outcome<never>) => void) | undefined;

  constructor() {
    lanes.push(this);
  }

  run<Job extends keyof Jobs>(
    job: Job,
    text: string,
    options: Parameters<Jobs[Job]>[1],
    { onPart, onEnd }: Listeners<Job>,
  ): void {
    this.cancel();
    const worker = (this.#worker ??= new Worker(workerAddress));
    const end = (outcome: Outcome<never>): void => {
      this.#setEnd(undefined);
      onEnd(outcome);
    };
    const fail = (why: unknown): void =>
      end({ error: { kind: "internal", message: `the browser could not do the work: ${String(why)}` } });
    worker.onerror = ({ message }) => fail(message);
    worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if (this.#end !== end) return;
      if ("part" in data) onPart?.(data.part as Part<Job>);
      else if ("progress" in data) watcher(true, data.progress);
      else end(data as Outcome<never>);
    };
    this.#setEnd(end);
    compiled.then(
      (module) => worker.postMessage({ module, job, text, options: options ?? {} } satisfies Order),
      fail,
    );
  }

  /** Ends the job in silence. A busy worker reads no messages, so it has to go. */
  cancel(): void {
    if (!this.#end) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#setEnd(undefined);
  }

  stop(): void {
    const end = this.#end;
    this.cancel();
    end?.({ error: { kind: "interrupted", message: "stopped" } });
  }

  #setEnd(end: ((outcome: Outcome<never>) => void) | undefined): void {
    this.#end = end;
    watcher(lanes.some((lane) => lane.#end));
  }
}
