//! Turns what may be written at the cursor into the editor's list.

use std::path::PathBuf;

use lsp_types::{
    CompletionItem, CompletionItemKind, Documentation, MarkupContent, MarkupKind, Position,
    TextEdit,
};
use rustc_hash::FxHashSet;

use super::View;
use super::markup::Markup;
use crate::lang::index::{NameKind, Symbol};
use crate::lang::{Choice, Topic, TopicKind};
use crate::links::identity;
use crate::source::folders;
use crate::source::search::{SearchPath, library_dirs};

pub fn complete(view: &View, position: Position) -> Option<Vec<CompletionItem>> {
    let (cursor, client) = (view.cursor(position), &view.session.client);
    let (typed, choices) = view.analysis.reading.choices(cursor, view.sources())?;
    let (range, topics) = (view.range(typed), view.topics());
    let mut seen = FxHashSet::default();
    let mut items = Vec::from_iter(choices.into_iter().flat_map(|it| items(it, topics, view)));
    items.retain(|item| seen.insert(item.label.clone()));
    for item in &mut items {
        item.text_edit = Some(TextEdit::new(range, item.label.clone()).into());
        item.kind = [item.kind, Some(CompletionItemKind::VALUE)]
            .into_iter()
            .flatten()
            .find(|&kind| client.knows_completion_kind(kind));
    }
    Some(items)
}

fn items(choice: Choice, topics: &[Topic], view: &View) -> Vec<CompletionItem> {
    let of_topics = |kind, is_wanted: &dyn Fn(&Topic) -> bool| {
        topics
            .iter()
            .filter(|it| is_wanted(it))
            .map(|it| of_topic(it, it.last_word(), kind, view))
            .collect()
    };
    match choice {
        Choice::Instructions => of_topics(CompletionItemKind::KEYWORD, &|topic| {
            matches!(topic.kind, TopicKind::Instruction | TopicKind::Module(_))
        }),
        Choice::Operations(instruction) => of_topics(CompletionItemKind::KEYWORD, &|topic| {
            topic.name.split_once(' ').is_some_and(|(first, _)| first == instruction)
        }),
        Choice::BuiltInRegisters => {
            of_topics(CompletionItemKind::VARIABLE, &|topic| topic.kind == TopicKind::Register)
        }
        Choice::BuiltInModules => {
            let module = |topic: &Topic| match topic.kind {
                TopicKind::Module(name) => {
                    Some(of_topic(topic, name, CompletionItemKind::MODULE, view))
                }
                _ => None,
            };
            topics.iter().filter_map(module).collect()
        }
        Choice::Names(kind, prefix) => names(kind, prefix, view),
        Choice::Word(word) => vec![item(word, CompletionItemKind::CONSTANT)],
        Choice::Files(extension) => files(extension, view),
    }
}

fn item(label: String, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label, kind: Some(kind), ..Default::default() }
}

fn of_topic(topic: &Topic, label: &str, kind: CompletionItemKind, view: &View) -> CompletionItem {
    let summary = Markup::prose(topic.summary.clone());
    // Every client takes a string, which is plain text.
    let documentation = match summary.written_as(view.session.client.completion_markup()) {
        MarkupContent { kind: MarkupKind::PlainText, value } => Documentation::String(value),
        markdown => Documentation::MarkupContent(markdown),
    };
    CompletionItem {
        detail: topic.usages.first().cloned(),
        documentation: Some(documentation),
        ..item(label.to_owned(), kind)
    }
}

fn names(kind: NameKind, prefix: &str, view: &View) -> Vec<CompletionItem> {
    let icon = match kind {
        NameKind::Register => CompletionItemKind::VARIABLE,
        NameKind::Stack | NameKind::Table => CompletionItemKind::STRUCT,
        NameKind::Immutable => CompletionItemKind::CONSTANT,
        NameKind::Subroutine => CompletionItemKind::FUNCTION,
        NameKind::Label => CompletionItemKind::REFERENCE,
    };
    let name = |symbol: &Symbol| {
        let &word = symbol.declarations.first().filter(|_| symbol.kind == kind)?;
        let label = format!("{prefix}{}", view.sources().text(word));
        let item = CompletionItem { detail: Some(kind.noun().to_owned()), ..item(label, icon) };
        (kind != NameKind::Label || word.file == view.file).then_some(item)
    };
    view.analysis.index().symbols.values().filter_map(name).collect()
}

fn files(extension: &str, view: &View) -> Vec<CompletionItem> {
    let dirs = library_dirs(&view.session.client.settings.library_dirs);
    let search_path = SearchPath::for_file(view.sources().path(view.file), &dirs);
    let file = |path: PathBuf| {
        let is_wanted = path.extension()?.eq_ignore_ascii_case(extension)
            && identity(&path) != view.analysis.identity(view.file);
        let stem = path.file_stem()?.to_str().filter(|_| is_wanted)?;
        let is_one_word = !stem.contains(|it: char| it.is_whitespace() || ";:".contains(it));
        let label = if is_one_word { stem.to_owned() } else { format!("\"{stem}\"") };
        Some(item(label, CompletionItemKind::FILE))
    };
    let paths = search_path.folders().flat_map(|it| folders::entries(it).unwrap_or_default());
    paths.filter_map(file).collect()
}
