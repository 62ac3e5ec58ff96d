//! The requests that the server answers. Each is about one file, and gets a [`View`] of it.

pub mod colours;
mod completion;
mod fixes;
mod formatting;
mod hints;
mod hover;
mod mentions;
mod navigation;
mod outline;
mod rename;

use std::rc::Rc;
use std::sync::LazyLock;

use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting,
    GotoDefinition, HoverRequest, InlayHintRequest, PrepareRenameRequest, References, Rename,
    Request, SemanticTokensFullRequest, SemanticTokensRangeRequest,
};
use lsp_types::{Position, Range, TextDocumentIdentifier, Uri};
use serde_json::Value;

use super::session::Session;
use super::transport::Json;
use super::{Answer, Refusal, parse};
use crate::lang::index::{Mark, SymbolId};
use crate::lang::{LANGUAGES, Topic};
use crate::source::{FileId, Sources, Span};
use crate::workspace::Analysis;

pub fn answer(session: &mut Session, method: &str, params: Value) -> Answer<Json> {
    let asked = Asked { session, params };
    match method {
        HoverRequest::METHOD => asked.with::<HoverRequest>(hover::hover),
        Completion::METHOD => asked.with::<Completion>(completion::complete),
        GotoDefinition::METHOD => asked.with::<GotoDefinition>(navigation::definition),
        References::METHOD => asked.with::<References>(navigation::references),
        DocumentHighlightRequest::METHOD => {
            asked.with::<DocumentHighlightRequest>(navigation::highlights)
        }
        PrepareRenameRequest::METHOD => asked.or_refuse::<PrepareRenameRequest>(rename::prepare),
        Rename::METHOD => asked.or_refuse::<Rename>(rename::rename),
        DocumentSymbolRequest::METHOD => asked.with::<DocumentSymbolRequest>(outline::outline),
        Formatting::METHOD => asked.with::<Formatting>(formatting::format),
        CodeActionRequest::METHOD => asked.with::<CodeActionRequest>(fixes::fixes),
        InlayHintRequest::METHOD => asked.with::<InlayHintRequest>(hints::hints),
        SemanticTokensFullRequest::METHOD => asked.with::<SemanticTokensFullRequest>(colours::all),
        SemanticTokensRangeRequest::METHOD => {
            asked.with::<SemanticTokensRangeRequest>(colours::in_range)
        }
        _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
    }
}

struct Asked<'s> {
    session: &'s mut Session,
    params: Value,
}

impl Asked<'_> {
    fn with<R: Request>(self, feature: fn(&View, R::Params) -> R::Result) -> Answer<Json> {
        self.or_refuse::<R>(|view, params| Ok(feature(view, params)))
    }

    /// The feature may fail, with a sentence for the user. A file that cannot be read gets null.
    fn or_refuse<R: Request>(
        self,
        feature: impl FnOnce(&View, R::Params) -> Result<R::Result, String>,
    ) -> Answer<Json> {
        let TextDocumentIdentifier { uri } = parse(self.params["textDocument"].clone())?;
        let params = parse(self.params)?;
        let Some((analysis, file)) = self.session.reading_of(&uri) else { return Ok(Json::of(())) };
        let result = feature(&View { session: self.session, uri, analysis, file }, params);
        result.map(Json::of).map_err(|reason| Refusal(ErrorCode::RequestFailed, reason))
    }
}

/// One file, within the analysis that it is best read in.
pub struct View<'s> {
    session: &'s Session,
    uri: Uri,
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
        self.session.range(&self.analysis, span)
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
