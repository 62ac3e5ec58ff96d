//! What a word is, in a few lines.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::View;
use crate::diagnostic::Warning;
use crate::lang::index::{Meaning, Symbol};
use crate::lang::{Language, Topic, allow};
use crate::source::{Location, Span};
use crate::workspace::Analysis;

/// A longer comment above a declaration is taken to be about something else.
const MOST_COMMENT_LINES: usize = 20;

pub fn hover(view: &View, params: HoverParams) -> Option<Hover> {
    let position = params.text_document_position_params.position;
    let (mark, symbol) = view.word_at(position)?;
    let (analysis, language) = (&*view.analysis, view.analysis.root.language);
    let topic =
        |name: &str| Some(of_topic(view.topics().iter().find(|it| it.name == name)?, language));
    let (span, text) = match mark.meaning {
        Meaning::Instruction(name) | Meaning::Module(name) => (mark.span, topic(name)?),
        Meaning::BuiltInRegister(name) => (mark.span, topic(name?)?),
        Meaning::Operation { instruction, name } => {
            (mark.span, topic(&format!("{instruction} {name}"))?)
        }
        Meaning::File(file) => (mark.span, format!("`{}`", view.sources().name(file))),
        Meaning::Comment => {
            let (name, warning) =
                allow::warning_at(view.cursor(position), mark.span, view.sources())?;
            (name, of_warning(warning))
        }
        _ => (mark.span, of_symbol(&analysis.index().symbols[symbol?], mark.span, analysis)),
    };
    Some(Hover { contents: HoverContents::Markup(markdown(text)), range: Some(view.range(span)) })
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn of_topic(topic: &Topic, language: &Language) -> String {
    format!("{}\n\n{}", code(&topic.usages.join("\n"), language), topic.summary)
}

fn of_warning(warning: &Warning) -> String {
    format!("{}\n\n{}", warning.summary, warning.explanation)
}

/// Its kind, and its declaration with the comment above that.
fn of_symbol(symbol: &Symbol, word: Span, analysis: &Analysis) -> String {
    let sources = &analysis.sources;
    let title = format!("The {} `{}`", symbol.kind.noun(), sources.text(word));
    let Some(&declaration) = symbol.declarations.first() else {
        return format!("{title} is not declared here.");
    };
    let Location { file, line } = sources.location(declaration);
    let text = |line| sources.line_text(Location { file, line }).trim();
    let language = analysis.root.language;
    let is_comment = |&line: &u32| {
        text(line).starts_with(language.comment_opener) && !text(line).starts_with("#!")
    };
    let above = (1..line).rev().take_while(is_comment).take(MOST_COMMENT_LINES + 1).count();
    let first = if above > MOST_COMMENT_LINES { line } else { line - above as u32 };
    let lines = Vec::from_iter((first..=line).map(text)).join("\n");
    let name = sources.file_name(file);
    let place = if file == word.file { String::new() } else { format!(" of `{name}`") };
    format!("{}\n\n{title}, from line {line}{place}.", code(&lines, language))
}

fn code(lines: &str, language: &Language) -> String {
    format!("```{}\n{lines}\n```", language.name.to_lowercase())
}
