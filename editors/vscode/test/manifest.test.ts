import assert from "node:assert/strict";
import { test } from "node:test";

import { manifest, readInExtension, readInRepository } from "./repository";

interface Configuration {
  wordPattern: string;
  indentationRules: Record<
    "increaseIndentPattern" | "decreaseIndentPattern",
    { pattern: string; flags: string }
  >;
}

const vertigo = manifest.contributes.languages.find(({ id }) => id === "vertigo");
const configuration = JSON.parse(readInExtension(vertigo?.configuration ?? "")) as Configuration;

function assertMatchesOnly(pattern: RegExp, matching: string[], others: string[]): void {
  assert.deepEqual(
    [...matching, ...others].filter((line) => pattern.test(line)),
    matching,
  );
}

test("the extension has the compiler's version", () => {
  assert.equal(manifest.version, /^version = "(.*)"$/m.exec(readInRepository("Cargo.toml"))?.[1]);
});

test("an untrusted workspace cannot choose the executable", () => {
  assert.ok(
    manifest.capabilities.untrustedWorkspaces.restrictedConfigurations.includes("vertigo.path"),
  );
});

test("the lock file has no download addresses", () => {
  assert.doesNotMatch(readInExtension("package-lock.json"), /"resolved"|\.tgz/);
});

test("a script is known by its first line", () => {
  assertMatchesOnly(
    new RegExp(vertigo?.firstLine ?? ""),
    [
      "#!/usr/bin/env vertigo",
      "#!/usr/bin/env -S vertigo --dialect v1",
      "#!/opt/bin/vertigo",
      "#!vertigo",
    ],
    ["#!/opt/vertigo/python", "#!/bin/not-vertigo", "#!/usr/bin/env vertigo.py", "; vertigo"],
  );
});

test("blocks are indented", () => {
  const { increaseIndentPattern: opens, decreaseIndentPattern: closes } =
    configuration.indentationRules;
  const openings = ["LOOP", "  loop ; c", "SUB add-one", "double:"];
  const closings = ["  ENDLOOP", "ENDSUB ; c", "endsub:", "ENDLOOP:"];
  const neither = [
    "loops",
    "; LOOP",
    "CALL loop",
    "SUB",
    "  DUP:",
    'PUSH "a:"',
    "one: PUSH 1:",
    "ENDLOOPS",
  ];
  assertMatchesOnly(new RegExp(opens.pattern, opens.flags), openings, [...closings, ...neither]);
  assertMatchesOnly(new RegExp(closes.pattern, closes.flags), closings, [...openings, ...neither]);
});

test("a word is a whole name without its sigil", () => {
  const words = "CMP $to-do +größe -1.5 a+b:".match(new RegExp(configuration.wordPattern, "g"));
  assert.deepEqual(words, ["CMP", "to-do", "größe", "-1.5", "a+b"]);
});
