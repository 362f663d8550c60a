// Runs MLC on the terms of a file, one a line, and prints one JSON object for each.
// Arguments: the package's folder, the algorithm, the limit, the file.
const fs = require("fs");
const [folder, algorithm, limit, file] = process.argv.slice(1);
const normalise = require(folder);
// Its command puts these definitions before every term, and its function does not.
const prelude = fs.readFileSync(`${folder}/helper.txt`, "utf8");

for (const term of fs.readFileSync(file, "utf8").trim().split("\n")) {
  try {
    const { total, stats, nf, term: expansion } = normalise(prelude + term, algorithm, Number(limit));
    console.log(JSON.stringify({ total, rules: stats, normal_form: nf, expansion }));
  } catch (error) {
    if (!String(error).startsWith("NO RULES")) throw error;
    console.log(JSON.stringify({ stuck: true }));
  }
}
