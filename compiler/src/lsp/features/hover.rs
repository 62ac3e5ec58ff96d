//! What a word is, in a few lines.

use lsp_types::{Hover, HoverContents, Position};

use super::View;
use super::markup::Markup;
use crate::diagnostic::Warning;
use crate::lang::index::{Meaning, Symbol};
use crate::lang::{Language, Topic, allow};
use crate::source::{Location, Span};
use crate::workspace::Analysis;

/// A longer comment above a declaration is taken to be about something else.
const MOST_COMMENT_LINES: usize = 20;

pub fn hover(view: &View, position: Position) -> Option<Hover> {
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
        Meaning::File(file) => {
            (mark.span, Markup::prose(format!("`{}`", view.sources().name(file))))
        }
        Meaning::Comment => {
            let (name, warning) =
                allow::warning_at(view.cursor(position), mark.span, view.sources())?;
            (name, of_warning(warning))
        }
        _ => (mark.span, of_symbol(&analysis.index().symbols[symbol?], mark.span, analysis)),
    };
    let contents = HoverContents::Markup(text.written_as(view.session.client.hover_markup()));
    Some(Hover { contents, range: Some(view.range(span)) })
}

fn of_topic(topic: &Topic, language: &'static Language) -> Markup {
    Markup::prose(topic.summary.clone()).after_code(topic.usages.join("\n"), language)
}

fn of_warning(warning: &Warning) -> Markup {
    Markup::prose(format!("{}\n\n{}", warning.summary, warning.explanation))
}

/// Its kind, and its declaration with the comment above that.
fn of_symbol(symbol: &Symbol, word: Span, analysis: &Analysis) -> Markup {
    let sources = &analysis.sources;
    let title = format!("The {} `{}`", symbol.kind.noun(), sources.text(word));
    let Some(&declaration) = symbol.declarations.first() else {
        return Markup::prose(format!("{title} is not declared here."));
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
    Markup::prose(format!("{title}, from line {line}{place}.")).after_code(lines, language)
}
