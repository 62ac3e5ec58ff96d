import { test } from "node:test";

import { assertScopes } from "./tokenizer";

const check = assertScopes.bind(null, "vertigo");

const instruction = "keyword.other.instruction";
const control = "keyword.control";
const operation = "support.function.operation";
const name = "variable.other.readwrite";
const number = "constant.numeric";
const subroutine = "entity.name.function";
const stack = "entity.name.type.stack";
const colon: [string, string] = [":", "punctuation"];

async function checkOperands(scope: string, operands: string): Promise<void> {
  for (const operand of operands.split(" ")) {
    await check(`PUSH ${operand}`, ["PUSH", instruction], [operand, scope]);
  }
}

test("mnemonics and operations ignore letter case", async () => {
  await check(
    "\tmAth aDd oda",
    ["mAth", instruction],
    ["aDd", operation],
    ["oda", "variable.language"],
  );
  await check(
    "set INTPR true",
    ["set", instruction],
    ["INTPR", "variable.language"],
    ["true", "constant"],
  );
  await check("dump logs", ["dump", instruction], ["logs", "constant.language"]);
});

test("only the whole first word is a mnemonic", async () => {
  await checkOperands(name, "loop DUP add text logs intpr");
  await check("PUSHY 1", ["PUSHY", "support.function.instruction"], ["1", number]);
  await check("dup-count ; a stack", ["dup-count", stack], ["; a stack", "comment"]);
});

test("an operation belongs to its own instruction", async () => {
  await check("TEXT split", ["TEXT", instruction], ["split", operation]);
  await check("MATH SPLIT", ["MATH", instruction], ["SPLIT", name]);
  await check("AMATH LOG10", ["AMATH", instruction], ["LOG10", operation]);
  await check("TABLE NEW new", ["TABLE", instruction], ["NEW", operation], ["new", name]);
});

test("a module's name alone selects a stack", () => check("text", ["text", stack]));

test("names are told apart by their instruction", async () => {
  await check("POINT 10", ["POINT", control], ["10", "entity.name.label"]);
  await check("CALL größe;c", ["CALL", control], ["größe", subroutine], [";c", "comment"]);
  await check("NEW loop", ["NEW", instruction], ["loop", stack]);
  await check("IMPORT text", ["IMPORT", control], ["text", "entity.name.namespace"]);
  await check('BRING "a b"', ["BRING", control], ['"a b"', "string"]);
});

test("numbers are whole words", async () => {
  await checkOperands(number, "42 -7 007 0x1F -0Xab 1.5 .5 5. -2e10 1E-3 5.e+2");
  await checkOperands(name, "1st x1 a-1 1.2.3 0x 0xG 1e - . 1_000 ٣ inf");
});

test("a sigil counts at the start of a word", async () => {
  await checkOperands("variable.language.stack", "@ @0 @12 & #");
  await checkOperands("variable.other.constant", "+pi");
  await checkOperands("variable.other.size", "$main $ODA");
  await checkOperands("variable.language", "LIN0 lin12 CLI LTM IDA");
  await checkOperands(name, "a+b a@1 a$b a# LIN CLIP nonesuch");
});

test("a string has no escapes, and a semicolon in it is text", async () => {
  await check('PUSH "a;b" ; "c', ["PUSH", instruction], ['"a;b"', "string"], ['; "c', "comment"]);
  await check('CMP "a\\" 1', ["CMP", instruction], ['"a\\"', "string"], ["1", number]);
});

test("a quote, a semicolon or any Unicode blank ends a word", async () => {
  await check(
    'CMP"a"1;c',
    ["CMP", instruction],
    ['"a"', "string"],
    ["1", number],
    [";c", "comment"],
  );
  await check("PUSH\u00a0\u30001", ["PUSH", instruction], ["1", number]);
});

test("an unclosed string ends with its line", async () => {
  await check('PUSH "a ; b', ["PUSH", instruction], ['"a ; b', "string"]);
  for (const start of ['PUSH "a', '"', 'block:\nPUSH "a:']) {
    await check(`${start}\nPUSH 1`, ["PUSH", instruction], ["1", number]);
  }
});

test("only the first line can be a #! line", async () => {
  await check("#!/usr/bin/env vertigo", ["#!/usr/bin/env vertigo", "comment"]);
  await check("\n#!vertigo", ["#!vertigo", stack]);
});

test("a colon block may be on one line", async () => {
  await check(
    "one: PUSH 1:",
    ["one", subroutine],
    colon,
    ["PUSH", instruction],
    ["1", number],
    colon,
  );
  await check(
    "a:DUP:b :",
    ["a", subroutine],
    colon,
    ["DUP", instruction],
    colon,
    ["b", subroutine],
    colon,
  );
});

test("a mnemonic and a colon is an instruction only in an open block", async () => {
  for (const open of ["a:", "a:\nDROP", "a:\nb:", "a\n:", 'a:\nPUSH ":" ; :']) {
    await check(`${open}\n  dup:`, ["dup", instruction], colon);
  }
  for (const closed of ["", "a:\nendsub:", "a:\nENDSUB", "a:\nPUSH 1:", "a:\nDROP\n:"]) {
    await check(`${closed}\ndup:`, ["dup", subroutine], colon);
  }
  await check("a:\nendsub: ; c", ["endsub", control], colon, ["; c", "comment"]);
  await check("a:\nendsubs:", ["endsubs", subroutine], colon);
});

test("outside a colon block a colon is part of an operand", () => checkOperands(name, "a:1 1:"));
