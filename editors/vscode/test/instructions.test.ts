// Holds the grammars to the compiler's own tables of instructions, and to the examples.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { test } from "node:test";

import * as mangle from "../grammars/mangle";
import * as rotawheel from "../grammars/rotawheel";
import * as vertigo from "../grammars/vertigo";
import * as vortex from "../grammars/vortex";
import { manifest, readInRepository, repositoryFolder } from "./repository";
import { tokenize } from "./tokenizer";

const languages = [
  { id: "vertigo", grammar: vertigo, table: "vertigo/instructions.rs" },
  { id: "vortex", grammar: vortex, table: "vortex/instructions.rs" },
  { id: "rotawheel", grammar: rotawheel, table: "rotawheel/instructions.rs" },
  { id: "mangle", grammar: mangle, table: "mangle/check/instructions.rs" },
];

function firstGroups(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1] ?? "");
}

function assertSameWords(actual: string[], expected: string[]): void {
  assert.deepEqual([...actual].sort(), [...new Set(expected)].sort());
}

async function scopesOf(language: string, line: string): Promise<string[]> {
  return (await tokenize(language, line)).flat().map(({ scope }) => scope);
}

/** Each instruction with each of its operations, as in `MATH ADD`. */
function phrases(table: Record<string, string[]>): string[] {
  return Object.entries(table).flatMap(([head, names]) => names.map((name) => `${head} ${name}`));
}

for (const { id, grammar, table } of languages) {
  test(`the ${id} grammar has exactly the compiler's mnemonics`, async () => {
    const mnemonics = firstGroups(
      readInRepository(`compiler/src/lang/${table}`),
      /\bform\(\s*"(\w+)"/g,
    );
    assertSameWords(grammar.mnemonics, mnemonics);
    for (const mnemonic of mnemonics) {
      assert.match((await scopesOf(id, mnemonic)).join(" "), /^keyword\.\S+$/, mnemonic);
    }
  });

  test(`every instruction in the ${id} examples is highlighted`, async () => {
    const extensions = manifest.contributes.languages.find((it) => it.id === id)?.extensions ?? [];
    const files = readdirSync(join(repositoryFolder, "examples"), {
      recursive: true,
      encoding: "utf8",
    });
    const examples = files.filter((file) => extensions.includes(extname(file)));
    assert.notEqual(examples.length, 0);
    for (const example of examples) {
      await assertInstructionsAreScoped(id, example);
    }
  });
}

async function assertInstructionsAreScoped(language: string, example: string): Promise<void> {
  const source = readInRepository(join("examples", example));
  const stacks = firstGroups(source, /^\s*NEW (\S+)/gm);
  const importsPython = firstGroups(source, /^IMPORT (\w+)/gm).some(
    (module) => !(module.toUpperCase() in vertigo.moduleOperations),
  );
  for (const [index, tokens] of (await tokenize(language, source)).entries()) {
    const place = `${example}:${String(index + 1)}`;
    const afterLabel = tokens[1]?.scope.startsWith("punctuation") ? tokens.slice(2) : tokens;
    const head = afterLabel.find(({ scope }) => !scope.startsWith("comment"));
    if (head === undefined || head.scope.startsWith("keyword")) {
      continue;
    }
    if (stacks.includes(head.text)) {
      assert.equal(head.scope, "entity.name.type.stack", place);
    } else {
      assert.ok(importsPython, `${place}: ${head.text} is no keyword`);
      assert.equal(head.scope, "support.function.instruction", place);
    }
  }
}

test("the vertigo grammar has exactly the compiler's operations of MATH and OPS", () => {
  const source = readInRepository("compiler/src/lang/vertigo/instructions.rs");
  assertSameWords(
    vertigo.operations.MATH,
    firstGroups(source, /\boperation\(\s*"(\w+)",\s*Operator::/g),
  );
  assertSameWords(
    vertigo.operations.OPS,
    firstGroups(source, /\boperation\(\s*"(\w+)",\s*Logic::/g),
  );
});

// The compiler's tests hold this page to the runtime's table.
test("the vertigo grammar has exactly the documented operations of the modules", () => {
  const forms = firstGroups(readInRepository("docs/modules.md"), /^\| (`[A-Z].*?) \|/gm).join(" ");
  assertSameWords(phrases(vertigo.moduleOperations), firstGroups(forms, /`([A-Z]+ [A-Z0-9]+)\b/g));
});

test("every operation is highlighted after its instruction", async () => {
  for (const phrase of phrases({ ...vertigo.operations, ...vertigo.moduleOperations })) {
    const expected = ["keyword.other.instruction", "support.function.operation"];
    assert.deepEqual(await scopesOf("vertigo", phrase), expected, phrase);
  }
});
