// Runs MLC on the terms of a file, one a line, and prints one JSON object for each.
// Arguments: the package's folder, the algorithm, the limit, the file.
const fs = require("fs");
const vm = require("vm");
const [folder, algorithm, limit, file] = process.argv.slice(1);
const normalise = require(folder);
// Its command puts these definitions before every term, and its function does not.
const prelude = fs.readFileSync(`${folder}/helper.txt`, "utf8");

for (const term of fs.readFileSync(file, "utf8").trim().split("\n")) {
  try {
    // MLC copies what it reads back, so a few interactions can take it exponential time.
    const run = () => normalise(prelude + term, algorithm, Number(limit));
    const { total, stats, nf, term: expansion } = vm.runInNewContext("run()", { run }, { timeout: 2000 });
    console.log(JSON.stringify({ total, rules: stats, normal_form: nf, expansion }));
  } catch (error) {
    const [stuck, late] = [String(error).startsWith("NO RULES"), error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT"];
    if (!stuck && !late) throw error;
    console.log(JSON.stringify({ stuck, late }));
  }
}
