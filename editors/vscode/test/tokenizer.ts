// Runs the built grammars through the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

import { manifest, readInExtension } from "./repository";

export interface Token {
  text: string;
  /** Its innermost scope, without the language at the end. It is empty for plain text. */
  scope: string;
}

const wasm = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));

const registry = new Registry({
  onigLib: loadWASM(wasm).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: (scopeName) => {
    const entry = manifest.contributes.grammars.find((it) => it.scopeName === scopeName);
    return Promise.resolve(entry && parseRawGrammar(readInExtension(entry.path), entry.path));
  },
});

/** The tokens of each line, without the blanks between them. */
export async function tokenize(language: string, source: string): Promise<Token[][]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = INITIAL;
  return source.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .map(({ startIndex, endIndex, scopes }) => ({
        text: line.slice(startIndex, endIndex).trim(),
        scope: scopes.slice(1).at(-1)?.slice(0, -`.${language}`.length) ?? "",
      }))
      .filter(({ text }) => text !== "");
  });
}

/** Checks every token of the last line. A scope stands for those below it too, as in a theme. */
export async function assertScopes(
  language: string,
  source: string,
  ...expected: [text: string, scope: string][]
): Promise<void> {
  const tokens = (await tokenize(language, source)).at(-1) ?? [];
  const actual = tokens.map(({ text, scope }, index) => {
    const wanted = expected[index]?.[1] ?? "";
    return [text, scope.startsWith(`${wanted}.`) ? wanted : scope];
  });
  assert.deepEqual(actual, expected);
}
