// Fills dist/ with what the extension ships: its bundle, its grammars and the bundle's notices.

import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { buildSync } from "esbuild";

import { mangle } from "../grammars/mangle";
import { rotawheel } from "../grammars/rotawheel";
import type { Grammar } from "../grammars/rules";
import { vertigo } from "../grammars/vertigo";
import { vortex } from "../grammars/vortex";

function bundle(): void {
  buildSync({
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.js",
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
}

// The bundler's list of inputs would miss the packages that come already bundled in another.
function writeNotices(): void {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8")) as {
    packages: Record<string, { dev?: boolean }>;
  };
  const shipped = Object.keys(packages).filter((folder) => folder !== "" && !packages[folder]?.dev);
  const notices = shipped.map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (licence === undefined) {
      throw new Error(`${folder} has no licence file`);
    }
    const name = folder.replace(/^.*node_modules\//, "");
    return `==== ${name} ====\n\n${readFileSync(join(folder, licence), "utf8")}`;
  });
  writeFileSync("dist/THIRD-PARTY.txt", notices.join("\n"));
}

function writeGrammar(language: string, grammar: Grammar): void {
  // By convention a scope ends in its language, which lets a theme single that out.
  const qualify = (key: string, value: unknown) =>
    key === "name" && typeof value === "string" ? `${value}.${language}` : value;
  const json = JSON.stringify({ scopeName: `source.${language}`, ...grammar }, qualify, 2);
  writeFileSync(`dist/${language}.tmLanguage.json`, json);
}

rmSync("dist", { recursive: true, force: true });
bundle();
writeNotices();
for (const [language, grammar] of Object.entries({ vertigo, vortex, rotawheel, mangle })) {
  writeGrammar(language, grammar);
}
