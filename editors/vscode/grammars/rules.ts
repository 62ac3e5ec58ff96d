// The parts of a TextMate grammar that the languages share.
//
// At each position the first rule that matches wins. A rule for a statement takes the rest of its
// line, and a rule for an operand takes a whole word, so none can match in the middle of either,
// and an unclosed string cannot reach the next line.

export interface Rule {
  name?: string;
  match?: string;
  begin?: string;
  end?: string;
  include?: string;
  captures?: Record<number, Rule>;
  beginCaptures?: Record<number, Rule>;
  endCaptures?: Record<number, Rule>;
  patterns?: Rule[];
}

export interface Grammar {
  patterns: Rule[];
  repository: Record<string, Rule>;
}

export const regex = String.raw;

export const operands: Rule = { patterns: [{ include: "#operands" }] };

export const shebang = token(regex`\A#!.*`, "comment.line.shebang");
export const semicolonComment = token(";.*", "comment.line.semicolon");
export const stringWithoutEscapes = token(regex`"[^"\n]*"?`, "string.quoted.double");

export function token(match: string, name: string): Rule {
  return { match, name };
}

/** Gives each group of `match`, in order, a scope or rules of its own. */
export function groups(match: string, ...parts: (string | Rule)[]): Rule {
  return { match, captures: captures(...parts) };
}

export function captures(...parts: (string | Rule)[]): Record<number, Rule> {
  const rules = parts.map((part) => (typeof part === "string" ? { name: part } : part));
  return Object.fromEntries(rules.map((rule, index) => [index + 1, rule]));
}

export function words(list: string): string[] {
  return list.trim().split(/\s+/);
}

export function oneOf(choices: string[]): string {
  return `(?:${choices.join("|")})`;
}

export function inAnyCase(choices: string[]): string {
  return `(?i:${choices.join("|")})`;
}
