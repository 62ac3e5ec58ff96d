//! The requests that the server answers. Each is about one file, and gets a [`View`] of it.

mod colours;
mod completion;
mod fixes;
mod formatting;
mod hints;
mod hover;
mod markup;
mod mentions;
mod navigation;
mod outline;
mod ownership;
mod rename;

use std::rc::Rc;
use std::sync::LazyLock;

use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, ExecuteCommand,
    Formatting, GotoDefinition, HoverRequest, InlayHintRequest, PrepareRenameRequest, References,
    Rename, Request, SemanticTokensFullRequest, SemanticTokensRangeRequest,
};
use lsp_types::{Position, Range};
use serde::Serialize;
use serde_json::Value;

pub use self::colours::Palette;
pub use self::fixes::APPLY_FIX;
use super::places::Place;
use super::session::Session;
use super::transport::Json;
use super::{Answer, Refusal, params};
use crate::lang::index::{Mark, SymbolId};
use crate::lang::{LANGUAGES, Topic};
use crate::source::{FileId, Sources, Span};
use crate::workspace::Analysis;

pub fn answer(session: &mut Session, method: &str, params: &Value) -> Answer<Json> {
    if method == ExecuteCommand::METHOD {
        return fixes::execute(session, params).map(Json::of);
    }
    let asked = Asked { session, params };
    match method {
        HoverRequest::METHOD => asked.at(hover::hover),
        Completion::METHOD => asked.at(completion::complete),
        GotoDefinition::METHOD => asked.at(navigation::definition),
        References::METHOD => {
            let with_declarations = params["context"]["includeDeclaration"] != false;
            asked.at(|view, position| navigation::references(view, position, with_declarations))
        }
        DocumentHighlightRequest::METHOD => asked.at(navigation::highlights),
        PrepareRenameRequest::METHOD => {
            let position = params::position(params, "position")?;
            asked.or_refuse(|view| rename::prepare(view, position))
        }
        Rename::METHOD => {
            let position = params::position(params, "position")?;
            let new_name = params::string(params, "newName")?;
            asked.or_refuse(|view| rename::rename(view, position, new_name))
        }
        DocumentSymbolRequest::METHOD => asked.of_file(outline::outline),
        Formatting::METHOD => asked.of_file(formatting::format),
        CodeActionRequest::METHOD => {
            asked.over(|view, range| fixes::fixes(view, range, &params["context"]["only"]))
        }
        InlayHintRequest::METHOD => asked.over(hints::hints),
        SemanticTokensFullRequest::METHOD => asked.of_file(colours::all),
        SemanticTokensRangeRequest::METHOD => asked.over(colours::in_range),
        _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
    }
}

struct Asked<'s> {
    session: &'s mut Session,
    params: &'s Value,
}

impl Asked<'_> {
    fn at<T: Serialize>(self, feature: impl FnOnce(&View, Position) -> T) -> Answer<Json> {
        let position = params::position(self.params, "position")?;
        self.of_file(|view| feature(view, position))
    }

    fn over<T: Serialize>(self, feature: impl FnOnce(&View, Range) -> T) -> Answer<Json> {
        let range = params::range(self.params)?;
        self.of_file(|view| feature(view, range))
    }

    fn of_file<T: Serialize>(self, feature: impl FnOnce(&View) -> T) -> Answer<Json> {
        self.or_refuse(|view| Ok(feature(view)))
    }

    /// The feature may fail, with a sentence for the user. A file that cannot be read gets null.
    fn or_refuse<T: Serialize>(
        self,
        feature: impl FnOnce(&View) -> Result<T, String>,
    ) -> Answer<Json> {
        let uri = params::document(self.params)?;
        let Some((analysis, file)) = self.session.reading_of(uri) else { return Ok(Json::of(())) };
        let result = feature(&View { session: self.session, uri, analysis, file });
        result.map(Json::of).map_err(|reason| Refusal(ErrorCode::RequestFailed, reason))
    }
}

/// One file, within the analysis that it is best read in.
pub struct View<'s> {
    session: &'s Session,
    uri: &'s str,
    analysis: Rc<Analysis>,
    file: FileId,
}

impl View<'_> {
    fn sources(&self) -> &Sources {
        &self.analysis.sources
    }

    fn topics(&self) -> &'static [Topic] {
        static ALL: LazyLock<Vec<Vec<Topic>>> =
            LazyLock::new(|| LANGUAGES.iter().map(|it| (it.topics)()).collect());
        let index = LANGUAGES.iter().position(|it| it.name == self.analysis.root.language.name);
        index.map_or(&[], |index| &ALL[index])
    }

    fn range(&self, span: Span) -> Range {
        self.session.client.unit.range(span, self.sources())
    }

    fn place(&self, span: Span) -> Place {
        Place::of(&self.analysis, span, self.session.client.unit)
    }

    fn cursor(&self, position: Position) -> Span {
        self.session.client.unit.cursor(position, self.file, self.sources())
    }

    /// From the start of the range's first line to the end of its last.
    fn lines(&self, range: Range) -> Span {
        let line =
            |position| self.sources().line_span(self.sources().location(self.cursor(position)));
        line(range.start.min(range.end)).through(line(range.start.max(range.end)))
    }

    fn word_at(&self, position: Position) -> Option<(Mark, Option<SymbolId>)> {
        self.analysis.index().at(self.cursor(position))
    }
}
