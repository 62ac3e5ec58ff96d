import {
  type Grammar,
  type Rule,
  groups,
  oneOf,
  operands,
  regex,
  semicolonComment,
  shebang,
  stringWithoutEscapes,
  token,
  words,
} from "./rules";

const calls = words("DEF CALL");
const control = words("JMP JIZ WHLDIRC RET ERRH");
const plain = words(`
  NEWV MOVVW WHLDIRV ADDARG CMP ADD SUB MUL DIV OUT INP DEL ARGVIEW DBGPRINTV DBGPRINTC
`);

export const mnemonics = [...calls, ...control, ...plain];

const word = regex`[^\s";]+`;
const wordEnd = regex`(?![^\s";])`;

// Operands come in any order, so the name need not be the first.
const nameAndOperands: Rule = {
  patterns: [
    token(regex`"[^"\n]*"|[A-Za-z_][A-Za-z0-9_]*${wordEnd}`, "entity.name.function"),
    { include: "#operands" },
  ],
};

export const rotawheel: Grammar = {
  patterns: [
    shebang,
    semicolonComment,
    groups(`(${oneOf(calls)})${wordEnd}(.*)`, "keyword.control", nameAndOperands),
    groups(`(${oneOf(control)})${wordEnd}(.*)`, "keyword.control", operands),
    groups(`(${oneOf(plain)})${wordEnd}(.*)`, "keyword.other.instruction", operands),
    groups(regex`(\S.*)`, operands),
  ],
  repository: {
    operands: {
      patterns: [
        semicolonComment,
        stringWithoutEscapes,
        token(`-?[0-9]+${wordEnd}`, "constant.numeric"),
        token(`%${wordEnd}`, "variable.language.arguments"),
        { match: word },
      ],
    },
  },
};
