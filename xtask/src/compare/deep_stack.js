// Runs a script in a worker, whose stack can be made large enough for deep chains of thunks.
const { Worker } = require("worker_threads");
new Worker(process.argv[1], { resourceLimits: { stackSizeMb: 2000 } });
