import {
  type Grammar,
  type Rule,
  captures,
  groups,
  inAnyCase,
  operands,
  regex,
  semicolonComment,
  shebang,
  stringWithoutEscapes,
  token,
  words,
} from "./rules";

const jumps = words("POINT JUMP JUMPEQ JUMPNEQ JUMPGT JUMPLT");
const calls = words("SUB CALL");
const blockMarks = words("LOOP ENDLOOP ENDSUB");
const imports = words("BRING IMPORT");
const plain = words(`
  PUSH POP DUP DROP RM SWAP ROT RROT PICK PPICK CLEAR REG IM CONCAT STRLEN CMP STRCMP
  IN INT STEP WAIT
`);

export const operations = {
  MATH: words("ADD MINUS MUL DIV MOD POW"),
  OPS: words("AND OR NOT EQUAL NEQUAL"),
};

export const moduleOperations = {
  TEXT: words(
    "AT SLICE FIND REPLACE REPEAT UPPER LOWER TRIM CODE CHAR NUMBER FIXED PAD SPLIT JOIN",
  ),
  ARRAY: words("GET SET FILL SORT REVERSE COPY"),
  TABLE: words("NEW SET GET HAS DELETE SIZE KEYS"),
  INTEGER: words("DIV AND OR XOR SHL SHR SQRT POWMOD"),
  AMATH: words(`
    SIN COS TAN ASIN ACOS ATAN ATAN2 LOG LOG10 EXP SQRT ABS FLOOR CEIL ROUND FACTORIAL GCD LCM
    COMPLEX REALPART IMAGPART CONJUGATE MAGNITUDE PHASE
  `),
  RANDOM: words("INT FLOAT SHUFFLE SEED"),
  IO: words("LINE WRITE WARN LOAD SAVE APPEND EXISTS ENV CLOCK EXIT"),
};

export const mnemonics = [jumps, calls, blockMarks, imports, plain, words("NEW SET DUMP")]
  .flat()
  .concat(Object.keys(operations));

const word = regex`[^\s";]+`;
const wordEnd = regex`(?![^\s";])`;
const blockName = regex`[^\s";:]+`;
const blockWordEnd = regex`(?![^\s";:])`;
const number = regex`-?(?:0[xX]\h+|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)`;

const control = "keyword.control";
const instruction = "keyword.other.instruction";
const subroutine = "entity.name.function";
const stack = "entity.name.type.stack";
const colon = "punctuation.section.block";

function statement(heads: string[], scope: string): Rule {
  return groups(`(${inAnyCase(heads)})${wordEnd}(.*)`, scope, operands);
}

/** A statement whose second word is no ordinary operand. That word may be missing as yet. */
function statementWith(heads: string[], scope: string, second: string, secondScope: string): Rule {
  const match = regex`(${inAnyCase(heads)})${wordEnd}(?:\s+(${second})${wordEnd})?(.*)`;
  return groups(match, scope, secondScope, operands);
}

const statements = [
  semicolonComment,
  statementWith(jumps, control, word, "entity.name.label"),
  statementWith(calls, control, word, subroutine),
  statement(blockMarks, control),
  statementWith(imports, `${control}.import`, word, "entity.name.namespace"),
  statement(plain, instruction),
  statementWith(["NEW"], instruction, word, stack),
  statementWith(["SET"], instruction, "(?i:intpr)", "variable.language"),
  statementWith(["DUMP"], instruction, "(?i:LOGS)", "constant.language"),
  ...operationStatements(operations),
  // This comes before the modules, since a stack may have the name of one.
  groups(regex`(${word})(?=\s*(?:;|$))`, stack),
  ...operationStatements(moduleOperations),
  // A Python module can add any instruction.
  groups(regex`(${word}|(?="))(.+)`, "support.function.instruction", operands),
];

function operationStatements(table: Record<string, string[]>): Rule[] {
  return Object.entries(table).map(([head, names]) =>
    statementWith([head], instruction, inAnyCase(names), "support.function.operation"),
  );
}

// Only inside one of these does a colon end a word, and `DUP:` mean an instruction.
const colonBlock: Rule = {
  begin: regex`(?:(${blockName})\s*)?(:)`,
  beginCaptures: captures(subroutine, colon),
  end: regex`((?i:ENDSUB))${blockWordEnd}\s*(:)?|(:)`,
  endCaptures: captures(control, colon, colon),
  patterns: [
    semicolonComment,
    groups(
      regex`(?!${inAnyCase(mnemonics)}${blockWordEnd})(${blockName})\s*(:)`,
      subroutine,
      colon,
    ),
    groups(regex`(?=\S)((?:[^";:\n]++|"[^"\n]*+"?)+)`, { patterns: [{ include: "#statements" }] }),
  ],
};

export const vertigo: Grammar = {
  patterns: [shebang, colonBlock, { include: "#statements" }],
  repository: {
    statements: { patterns: statements },
    operands: {
      patterns: [
        semicolonComment,
        stringWithoutEscapes,
        token(number + wordEnd, "constant.numeric"),
        token(`(?i:TRUE|FALSE|NONE)${wordEnd}`, "constant.language"),
        token(`(?i:ODA|IDA|CLI|LTM|LIN[0-9]+)${wordEnd}`, "variable.language"),
        token(`(?:@[0-9]*|[&#])${wordEnd}`, "variable.language.stack"),
        token(regex`\+${word}`, "variable.other.constant"),
        token(regex`\$${word}`, "variable.other.size"),
        token(word, "variable.other.readwrite"),
      ],
    },
  },
};
