import { type Grammar, type Rule, groups, oneOf, operands, regex, token, words } from "./rules";

const jumps = words("jmp jmp_ok jmp_fail call call_ok call_fail");
const endings = words("ret halt");
const plain = words(`
  load load_char inc dec add sub mul div mod
  insert replace dup delete clear copy swap move reverse shuffle rotl rotr
  eq neq lt lte gt gte match setf testf capturef not and or xor debug comment log
`);

export const mnemonics = [...jumps, "loop", ...endings, ...plain];

const identifier = "[A-Za-z_][A-Za-z0-9_]*";
const mnemonicEnd = regex`(?![^\s#])`;
const word = regex`[^\s,#]+`;
const wordEnd = regex`(?![^\s,#])`;
const escape = regex`\\[\\"']`;

const control = "keyword.control";
const label = "entity.name.label";
const register = "variable.language";

const comment = token("#.*", "comment.line.number-sign");

const escapes: Rule = {
  patterns: [
    token(escape, "constant.character.escape"),
    token(regex`\\.?`, "invalid.illegal.escape"),
  ],
};

// A key may hold `'`, which starts no character there.
const mapEntries: Rule = {
  patterns: [
    token(regex`[^ \t,:{}"#]+(?=[ \t]*:)`, "string.unquoted.key"),
    token(regex`[0-9]+(?:\.[0-9]+)?`, "constant.numeric"),
  ],
};

export const mangle: Grammar = {
  patterns: [
    comment,
    groups(`(${identifier})(:)(.*)`, label, "punctuation.separator.label", {
      patterns: [comment, { include: "#statements" }],
    }),
    { include: "#statements" },
  ],
  repository: {
    statements: {
      patterns: [
        groups(
          regex`(${oneOf(jumps)})${mnemonicEnd}\s*(${identifier})?(.*)`,
          control,
          label,
          operands,
        ),
        groups(
          regex`(loop)(\s+${word}\s*,\s*)(${identifier})(.*)`,
          control,
          operands,
          label,
          operands,
        ),
        groups(`(${oneOf(["loop", ...endings])})${mnemonicEnd}(.*)`, control, operands),
        groups(`(${oneOf(plain)})${mnemonicEnd}(.*)`, "keyword.other.instruction", operands),
        groups(regex`[^\s#]+(.*)`, operands),
      ],
    },
    operands: {
      patterns: [
        comment,
        groups(regex`("(?:[^"\\]++|\\.?)*"?)`, { name: "string.quoted.double", ...escapes }),
        groups(regex`('(?:\\.|[^\\])')`, { name: "string.quoted.single", ...escapes }),
        groups(regex`\{([^}#]*)\}?`, mapEntries),
        token(`-?[0-9]+${wordEnd}`, "constant.numeric"),
        token(regex`(?:true|false|\?)${wordEnd}`, "constant.language"),
        groups(regex`(w|in|s[0-9])\.(len|li)${wordEnd}`, register, "variable.other.property"),
        token(`(?:w|in|c|rl?|[simf][0-9]|t[a-z]|@word|@char)${wordEnd}`, register),
        { match: word },
      ],
    },
  },
};
