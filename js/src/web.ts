// The entry for browsers and bundlers.

import { useModule } from "./core.js";

const response = await fetch(new URL("./fanmatch.wasm", import.meta.url));
if (!response.ok) throw new Error(`cannot load ${response.url}: the server answered ${response.status}`);
// Streaming would need the server to know the file's media type.
useModule(await WebAssembly.compile(await response.arrayBuffer()));

export * from "./core.js";
