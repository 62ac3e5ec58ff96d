//! The built-in words of a language, as `explain`, hover and completion describe them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TopicKind {
    Instruction,
    /// An instruction that this built-in module adds.
    Module(&'static str),
    Operation,
    Register,
}

#[derive(Debug)]
pub struct Topic {
    pub kind: TopicKind,
    /// As it is written. An operation's has its instruction first, as in `MATH ADD`.
    pub name: String,
    /// Each way to write it with its operands.
    pub usages: Vec<String>,
    /// In Markdown.
    pub summary: String,
}

impl Topic {
    /// `operands` has each way to write them.
    pub fn instruction(name: &str, operands: &[&str], summary: &str) -> Self {
        let usage = |operands| format!("{name} {operands}").trim_end().to_owned();
        let (usages, summary) = (operands.iter().map(usage).collect(), summary.to_owned());
        Self { kind: TopicKind::Instruction, name: name.to_owned(), usages, summary }
    }

    /// Whether a user who writes `name` may mean it. A numbered register stands for its fellows.
    pub fn is_called(&self, name: &str) -> bool {
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        let family = self.name.strip_suffix('0').filter(|_| self.kind == TopicKind::Register);
        [&self.name, self.last_word()].iter().any(|it| it.eq_ignore_ascii_case(name))
            || family.is_some_and(|it| it.eq_ignore_ascii_case(stem))
    }

    pub fn last_word(&self) -> &str {
        self.name.rsplit(' ').next().unwrap_or_default()
    }
}
