"use strict";
// Each request gets an instance of its own, so that its memory goes when it ends.
onmessage = async ({ data: { module, request } }) => {
  let reportedAt = 0;
  const receive = (start, length) => {
    const message = JSON.parse(new TextDecoder().decode(new Uint8Array(exports.memory.buffer, start >>> 0, length)));
    if (message.progress && performance.now() - reportedAt < 100) return;
    reportedAt = performance.now();
    postMessage(message);
  };
  const { exports } = await WebAssembly.instantiate(module, { host: { receive } });
  try {
    const bytes = new TextEncoder().encode(JSON.stringify(request));
    const start = exports.make_room(bytes.length) >>> 0;
    new Uint8Array(exports.memory.buffer, start, bytes.length).set(bytes);
    exports.serve_request();
  } catch (error) {
    postMessage({ error: { message: `The browser ended the work, perhaps for want of memory: ${error.message}` }, done: true });
  }
};
