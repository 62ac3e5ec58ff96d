import { test } from "node:test";

import { assertScopes } from "./tokenizer";

const vortex = assertScopes.bind(null, "vortex");
const rotawheel = assertScopes.bind(null, "rotawheel");
const mangle = assertScopes.bind(null, "mangle");

const instruction = "keyword.other.instruction";
const control = "keyword.control";
const label = "entity.name.label";
const number = "constant.numeric";
const register = "variable.language";
const escape = "constant.character.escape";
const colon: [string, string] = [":", "punctuation"];

test("Vortex ignores letter case, and has signed decimal integers", async () => {
  await vortex(
    "memWrites +1 -2;c",
    ["memWrites", instruction],
    ["+1", number],
    ["-2", number],
    [";c", "comment"],
  );
  await vortex("PUSH 0x10", ["PUSH", instruction], ["0x10", ""]);
  await vortex("PUSHES DUP", ["PUSHES", ""], ["DUP", ""]);
});

test("a Vortex line that ends in a colon is a label", async () => {
  await vortex("  dup: ; c:", ["dup", label], colon, ["; c:", "comment"]);
  await vortex("PUSH 1 :", ["PUSH 1", label], colon);
  await vortex("DUP ; c:", ["DUP", instruction], ["; c:", "comment"]);
  await vortex("a: DUP", ["a:", ""], ["DUP", ""]);
});

test("a Vortex jump takes a label or a number", async () => {
  await vortex("JNZ 2nd", ["JNZ", control], ["2nd", label]);
  await vortex("jiz  12", ["jiz", control], ["12", number]);
});

test("Vortex has no strings", () =>
  vortex('DUP "a;b"', ["DUP", instruction], ['"a', ""], [';b"', "comment"]));

test("Rotawheel's instructions are in capitals", async () => {
  await rotawheel("MUL -2 %", ["MUL", instruction], ["-2", number], ["%", register]);
  await rotawheel("mul +2", ["mul", ""], ["+2", ""]);
});

test("a Rotawheel function's name may be quoted, and need not come first", async () => {
  await rotawheel("DEF 1 ADD", ["DEF", control], ["1", number], ["ADD", "entity.name.function"]);
  await rotawheel(
    'CALL"f;"%',
    ["CALL", control],
    ['"f;"', "entity.name.function"],
    ["%", register],
  );
});

test("a Rotawheel string has no escapes, and ends with its line", async () => {
  await rotawheel('OUT "a;\\";c', ["OUT", instruction], ['"a;\\"', "string"], [";c", "comment"]);
  await rotawheel('OUT "a\nRET', ["RET", control]);
});

test("each sibling may start with a #! line", async () => {
  for (const check of [vortex, rotawheel, mangle]) {
    await check("#!/bin/vertigo run:", ["#!/bin/vertigo run:", "comment"]);
  }
});

test("a Mangle line is a label, an instruction and a comment", async () => {
  await mangle(
    "inc:inc c#d",
    ["inc", label],
    colon,
    ["inc", instruction],
    ["c", register],
    ["#d", "comment"],
  );
  await mangle("end: # ret", ["end", label], colon, ["# ret", "comment"]);
  await mangle("INC C", ["INC", ""], ["C", ""]);
});

test("a Mangle label may be spelled like a register", async () => {
  await mangle("jmp_ok w", ["jmp_ok", control], ["w", label]);
  await mangle("loop i0, c", ["loop", control], ["i0", register], [",", ""], ["c", label]);
});

test("Mangle's registers are whole words", async () => {
  for (const name of "w in c r rl s0 i9 m3 f1 ta tz @word @char".split(" ")) {
    await mangle(`log ${name}`, ["log", instruction], [name, register]);
  }
  for (const name of "s10 t1 word xw i0.len".split(" ")) {
    await mangle(`log ${name}`, ["log", instruction], [name, ""]);
  }
  await mangle(
    "log in.li",
    ["log", instruction],
    ["in", register],
    [".", ""],
    ["li", "variable.other.property"],
  );
});

test("a Mangle character may be a quote or a number sign", async () => {
  for (const character of ["'''", `'"'`, "'#'", "','", "'ñ'", "'😀'"]) {
    await mangle(
      `log ${character} #`,
      ["log", instruction],
      [character, "string"],
      ["#", "comment"],
    );
  }
  await mangle(
    "log '\\''",
    ["log", instruction],
    ["'", "string"],
    ["\\'", escape],
    ["'", "string"],
  );
});

test("a Mangle string has three escapes", async () => {
  const inString = (text: string, scope: string) =>
    mangle(
      `log "#${text}"#`,
      ["log", instruction],
      ['"#', "string"],
      [text, scope],
      ['"', "string"],
      ["#", "comment"],
    );
  await inString('\\"', escape);
  await inString("\\\\", escape);
  await inString("\\'", escape);
  await inString("\\n", "invalid");
});

test("a key of a Mangle map is text", async () => {
  const key = "string.unquoted.key";
  await mangle(
    "log {'w': 0.25, 1: 2}",
    ["log", instruction],
    ["{", ""],
    ["'w'", key],
    [":", ""],
    ["0.25", number],
    [",", ""],
    ["1", key],
    [":", ""],
    ["2", number],
    ["}", ""],
  );
});

test("an unclosed Mangle literal ends with its line", async () => {
  for (const literal of ['"a', '"a\\', '"a\\"', "'", "{a: 1,"]) {
    await mangle(`load ta, ${literal}\nret`, ["ret", control]);
  }
});
