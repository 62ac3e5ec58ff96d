//! Text for the user, in Markdown or without it.

use lsp_types::{MarkupContent, MarkupKind};

use crate::lang::Language;

pub struct Markup {
    code: Option<(String, &'static Language)>,
    /// Its only marks are the backticks around words of a program.
    prose: String,
}

impl Markup {
    pub fn prose(prose: String) -> Self {
        Self { code: None, prose }
    }

    pub fn after_code(self, lines: String, language: &'static Language) -> Self {
        Self { code: Some((lines, language)), ..self }
    }

    pub fn written_as(self, kind: MarkupKind) -> MarkupContent {
        let is_plain = kind == MarkupKind::PlainText;
        let code = self.code.map(|(lines, language)| match is_plain {
            true => format!("{lines}\n\n"),
            false => format!("```{}\n{lines}\n```\n\n", language.name.to_lowercase()),
        });
        let prose = if is_plain { self.prose.replace('`', "") } else { self.prose };
        MarkupContent { kind, value: code.unwrap_or_default() + &prose }
    }
}
