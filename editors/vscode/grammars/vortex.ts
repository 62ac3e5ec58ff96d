import {
  type Grammar,
  groups,
  inAnyCase,
  operands,
  regex,
  semicolonComment,
  shebang,
  token,
  words,
} from "./rules";

const jumps = words("JIZ JNZ");
const plain = words(`
  NULL PUSH POP DUP SWAP ADD SUB MULT DIV ADDS SUBS MULTS DIVS MEMREAD MEMWRITE MEMWRITES PRINT
`);

export const mnemonics = [...jumps, "RET", ...plain];

const word = regex`[^\s;]+`;
const wordEnd = regex`(?![^\s;])`;
const integer = `[-+]?[0-9]+${wordEnd}`;
const label = "entity.name.label";

export const vortex: Grammar = {
  patterns: [
    shebang,
    semicolonComment,
    // Whatever comes before a final colon is a label, even an instruction.
    groups(regex`([^\s;][^;]*)?(:)(?=\s*(?:;|$))`, label, "punctuation.separator.label"),
    groups(
      regex`(${inAnyCase(jumps)})${wordEnd}(?:\s+(?!${integer})(${word}))?(.*)`,
      "keyword.control",
      label,
      operands,
    ),
    groups(`((?i:RET))${wordEnd}(.*)`, "keyword.control", operands),
    groups(`(${inAnyCase(plain)})${wordEnd}(.*)`, "keyword.other.instruction", operands),
    groups(`${word}(.*)`, operands),
  ],
  repository: {
    operands: { patterns: [semicolonComment, token(integer, "constant.numeric"), { match: word }] },
  },
};
