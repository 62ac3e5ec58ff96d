//! Resolves one word to an operand or a destination.

use vertigo_runtime::{Value, parse_number};

use super::imports::definer_of;
use super::names::is_digits;
use super::{Checker, advice};
use crate::diagnostic::{Diagnostic, ErrorClass, Help, quoted};
use crate::lang::vertigo::program::{Destination, Operand, RegisterId};
use crate::lang::vertigo::syntax::string_contents;
use crate::source::Span;

const OPERAND_FORMS: &str = "a number, a \"string\", a register, +immutable, $stack, @, @n or #";

impl<'s> Checker<'s> {
    pub(super) fn literal(&self, text: &str) -> Option<Value> {
        let truth = |is_true: bool| match self.dialect.has_booleans {
            true => Value::Bool(is_true),
            false => Value::from(i64::from(is_true)),
        };
        match text.as_bytes().first()? {
            b'"' => string_contents(text).map(|contents| match self.dialect.newline_escape {
                true => Value::from(contents.replace("\\n", "\n").as_str()),
                false => Value::from(contents),
            }),
            b'0'..=b'9' | b'-' | b'.' => parse_number(text),
            _ if text.eq_ignore_ascii_case("TRUE") => Some(truth(true)),
            _ if text.eq_ignore_ascii_case("FALSE") => Some(truth(false)),
            _ => text.eq_ignore_ascii_case("NONE").then_some(Value::None),
        }
    }

    pub(super) fn operand(&mut self, word: Span) -> Option<Operand> {
        let text = self.text(word);
        if let Some(value) = self.literal(text) {
            return Some(Operand::Literal(value));
        }
        match text.split_at_checked(1) {
            Some(("#", "")) => Some(Operand::Joined),
            Some(("@", "")) => Some(Operand::Item(0)),
            Some(("@", digits)) if is_digits(digits) => self.item(word, digits),
            Some(("+", name)) if self.is_name(name) => self.immutable(word, name),
            Some(("$", name)) if self.is_name(name) => self.size(word, name),
            Some((sigil @ ("#" | "@" | "+" | "$" | "&"), _)) => {
                self.refuse(misuse(word, text, sigil))
            }
            _ => self.bare_word(word),
        }
    }

    /// Checks every word, whether or not an earlier one is wrong.
    pub(super) fn operands(&mut self, words: &[Span]) -> Option<Vec<Operand>> {
        let operands: Vec<_> = words.iter().filter_map(|&word| self.operand(word)).collect();
        (operands.len() == words.len()).then_some(operands)
    }

    pub(super) fn pair(&mut self, left: Span, right: Span) -> Option<(Operand, Operand)> {
        self.operand(left).zip(self.operand(right))
    }

    /// The operand of `PICK` or `PPICK`.
    pub(super) fn index(&mut self, word: Span) -> Option<Operand> {
        let operand = self.operand(word)?;
        let is_negative = match &operand {
            Operand::Literal(Value::Int(index)) => *index < 0,
            Operand::Literal(Value::Big(index)) => index.is_negative(),
            _ => false,
        };
        if is_negative {
            let error = Diagnostic::error(ErrorClass::Syntax, word, "an index cannot be negative");
            return self.refuse(error.help("indexes count down from the top item, which is 0"));
        }
        Some(operand)
    }

    pub(super) fn destination(&mut self, word: Span) -> Option<Destination> {
        match self.text(word) {
            "&" | "@" => Some(Destination::Stack),
            _ => {
                self.written_register(word, "a register, or `&` to push").map(Destination::Register)
            }
        }
    }

    /// The destination of an instruction that cannot push.
    pub(super) fn register(&mut self, word: Span) -> Option<RegisterId> {
        self.written_register(word, "a register")
    }

    fn written_register(&mut self, word: Span, expected: &str) -> Option<RegisterId> {
        let name = self.text(word);
        if self.is_name(name) {
            return self.names.register(name).or_else(|| self.unknown_register(word));
        }
        let help = match name {
            "&" | "@" => {
                Some("only `MATH`, `OPS` and the modules' instructions can push their result")
            }
            _ => name.starts_with('+').then_some("an immutable keeps the value that `IM` gave it"),
        };
        let message = format!("{} cannot be a destination here", quoted(name));
        let error = Diagnostic::error(ErrorClass::Syntax, word, message).expected(expected);
        self.refuse(error.or_help(help.map(str::to_owned)))
    }

    fn item(&mut self, word: Span, digits: &str) -> Option<Operand> {
        let depth = digits.parse().unwrap_or(i64::MAX) - self.dialect.top_index;
        if depth < 0 {
            let message = format!("there is no `@0` in the `{}` dialect", self.dialect.name);
            let error = Diagnostic::error(ErrorClass::Syntax, word, message);
            return self.refuse(error.help("the top of the stack is `@` or `@1`"));
        }
        Some(Operand::Item(depth))
    }

    fn immutable(&mut self, word: Span, name: &'s str) -> Option<Operand> {
        if self.imports_python {
            self.names.declare_immutable(name);
        }
        self.names.immutables.get(name).map(Operand::Immutable).or_else(|| {
            let module = definer_of(name).filter(|it| !self.built_in_imports.contains(it));
            let meant = self.speller.nearest(name, self.names.immutables.spellings());
            let help = match module {
                Some(module) => Some(format!("`IMPORT {}` defines it", module.name()).into()),
                None => meant.map(|it| Help::did_you_mean(self.text(word), &format!("+{it}"))),
            };
            let import = module.and_then(|it| self.declaring("IMPORT", it.name()));
            let message = format!("unknown immutable {}", quoted(self.text(word)));
            let error =
                Diagnostic::error(ErrorClass::Name, word, message).label("no `IM` defines it");
            self.refuse_undeclared(error.or_help(help).fixes(import))
        })
    }

    fn size(&mut self, word: Span, name: &'s str) -> Option<Operand> {
        if self.imports_python {
            self.names.declare_stack(name);
            self.names.register(name).unwrap_or_else(|| self.names.expect_register(name));
        }
        let (stack, register) = (self.names.stacks.get(name), self.names.register(name));
        if stack.is_some() || register.is_some() {
            return Some(Operand::Size { stack, register });
        }
        let candidates = self.names.stacks.spellings().chain(self.names.registers.spellings());
        let help = self.speller.suggest(name, candidates).map(|it| it.within("$", ""));
        let message = format!("unknown stack or register {}", quoted(name));
        self.refuse_undeclared(Diagnostic::error(ErrorClass::Name, word, message).or_help(help))
    }

    fn bare_word(&mut self, word: Span) -> Option<Operand> {
        let name = self.text(word);
        if let Some(register) = self.names.declared_register(name) {
            Some(Operand::Register(register))
        } else if let Some(label) = self.names.label(word.file, name) {
            Some(Operand::Literal(Value::from(i64::from(label.line))))
        } else if !self.dialect.bare_words_are_strings {
            self.unknown_register(word).map(Operand::Register)
        } else if self.imports_python {
            Some(Operand::RegisterOrWord(self.names.expect_register(name)))
        } else {
            Some(Operand::Literal(Value::from(name)))
        }
    }

    fn unknown_register(&mut self, word: Span) -> Option<RegisterId> {
        let name = self.text(word);
        if self.imports_python {
            return Some(self.names.expect_register(name));
        }
        let help = if self.names.immutables.get(name).is_some() {
            let meant = format!("+{name}");
            Some(Help::replacing(format!("the immutable is written {}", quoted(&meant)), meant))
        } else if self.names.stacks.get(name).is_some() {
            Some("this is a stack: `@` is the top of the selected one, `$name` a depth".into())
        } else if self.names.tables.get(name).is_some() {
            Some("this is a table; check the order of the operands".into())
        } else {
            let registers = self.names.registers.spellings().chain(["LIN0", "LIN1", "LIN2"]);
            advice::on_operand(name).or_else(|| self.speller.suggest(name, registers))
        };
        let error =
            Diagnostic::error(ErrorClass::Name, word, format!("unknown register {}", quoted(name)));
        let error = error.label("no `REG` declares it").or_help(help);
        self.refuse_undeclared(error.fixes(self.declaring("REG", name)))
    }
}

fn misuse(word: Span, text: &str, sigil: &str) -> Diagnostic {
    let help = match sigil {
        "&" => "`&` is only a destination; `@` reads the top of the stack",
        "@" => "`@` is followed by digits; `PICK` takes a depth from a register",
        "+" => "`+` is followed by an immutable's name; a positive number has no sign",
        "$" => "`$` is followed by the name of a stack or a register",
        _ => "`#` stands alone; a comment starts with `;`",
    };
    let message = format!("{} cannot be an operand", quoted(text));
    Diagnostic::error(ErrorClass::Syntax, word, message).expected(OPERAND_FORMS).help(help)
}
