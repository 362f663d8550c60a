// The entry for Node.js.

import { readFileSync } from "node:fs";
import { useModule } from "./core.js";

useModule(new WebAssembly.Module(readFileSync(new URL("./fanmatch.wasm", import.meta.url))));

export * from "./core.js";
