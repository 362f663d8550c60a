// Puts the whole playground into one page, at the path that is its argument. `cargo xtask playground` calls it.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const here = fileURLToPath(new URL(".", import.meta.url));
/** The folders of the other people's packages that are in the page. */
const packages = new Set<string>();

function bundle(entry: string): string {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: here,
    entryPoints: [join("web", entry)],
    bundle: true,
    minify: true,
    charset: "utf8",
    target: "es2022",
    write: false,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(join(here, folder));
  }
  const text = outputFiles.map((file) => file.text).join("");
  // esbuild has escaped every end tag. After this one a browser would overlook the real one.
  if (text.includes("<!--")) throw new Error(`${entry} cannot stand in a page`);
  return text;
}

function notice(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as {
    name: string;
    version: string;
  };
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file`);
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), "utf8").replaceAll("--", "- -")}`;
}

const module = gzipSync(readFileSync(new URL(import.meta.resolve("fanmatch/fanmatch.wasm"))), { level: 9 });
const parts: Record<string, string> = {
  style: `<style>${bundle("style.css")}</style>`,
  scripts: [
    `<script id="module" type="application/gzip">${module.toString("base64")}</script>`,
    `<script id="worker" type="text/plain">${bundle("worker.ts")}</script>`,
    `<script>${bundle("main.ts")}</script>`,
    `<!-- This page includes the following packages.\n\n${[...packages].sort().map(notice).join("\n")}-->`,
  ].join("\n"),
};
const [, , out] = process.argv;
if (!out) throw new Error("give the path of the page to write");
const template = readFileSync(join(here, "web/index.html"), "utf8");
writeFileSync(
  out,
  template.replace(/<!-- (\w+) -->/g, (comment, name: string) => parts[name] ?? comment),
);
