//! Semantic tokens.

use serde_json::{Value, json};

use super::editor::{Editor, MAIN, with_open};
use super::server::Server;
use super::text::{list, number, string};
use crate::support::Sandbox;

fn legend() -> Value {
    let sandbox = Sandbox::new();
    let mut result =
        Server::start(&mut sandbox.vertigo(&["lsp"])).request("initialize", json!({})).unwrap();
    result["capabilities"]["semanticTokensProvider"]["legend"].take()
}

/// A string for each line that has tokens, with each as `word=type.modifier`.
fn decoded(editor: &Editor, name: &str, tokens: &Value) -> Vec<String> {
    let (legend, text) = (legend(), editor.text(name));
    let (mut lines, mut line, mut column) = (Vec::<Vec<String>>::new(), 0, 0);
    for token in list(&tokens["data"]).chunks(5) {
        let [down, along, length, kind, modifiers] = [0, 1, 2, 3, 4].map(|it| number(&token[it]));
        (line, column) = (line + down, if down > 0 { along } else { column + along });
        let at =
            |column| editor.encoding.offset(&text, &json!({ "line": line, "character": column }));
        let mut word = format!(
            "{}={}",
            &text[at(column)..at(column + length)],
            string(&legend["tokenTypes"][kind])
        );
        let names = list(&legend["tokenModifiers"]).iter().enumerate();
        word.extend(
            names
                .filter(|(bit, _)| modifiers >> bit & 1 == 1)
                .map(|(_, it)| format!(".{}", string(it))),
        );
        lines.resize(line + 1, Vec::new());
        lines[line].push(word);
    }
    lines.iter().filter(|it| !it.is_empty()).map(|words| words.join(" ")).collect()
}

fn colours(name: &str, text: &str) -> Vec<String> {
    with_open(name, text, |editor| {
        let tokens = editor.ask("semanticTokens/full", name, json!({})).unwrap();
        decoded(editor, name, &tokens)
    })
}

#[test]
fn each_vertigo_word_is_coloured_by_its_meaning_among_broken_lines() {
    let text = "IMPORT amath ; why\nREG r\nIM i 1.5\nNEW s\ns\nPUSHH \"open\nSUB f\nPOINT p\n\
                CONCAT ODA \"😀\" +i\nMATH ADD r $s @1\nJUMP p\nENDSUB\nCALL f\nPUSH TRUE";
    assert_eq!(
        colours(MAIN, text),
        [
            "IMPORT=keyword amath=namespace.defaultLibrary ; why=comment",
            "REG=keyword r=variable.declaration",
            "IM=keyword i=variable.declaration.readonly 1.5=number",
            "NEW=keyword s=type.declaration",
            "s=type",
            "\"open=string",
            "SUB=keyword f=function.declaration",
            "POINT=keyword p=label.declaration",
            "CONCAT=keyword ODA=variable.defaultLibrary \"😀\"=string +=operator i=variable.readonly",
            "MATH=keyword ADD=keyword r=variable $=operator s=type @1=operator",
            "JUMP=keyword p=label",
            "ENDSUB=keyword",
            "CALL=keyword f=function",
            "PUSH=keyword TRUE=enumMember.defaultLibrary",
        ]
    );
}

#[test]
fn the_other_languages_are_coloured_among_broken_lines() {
    assert_eq!(
        colours("a.vvm", "top:\n???\nPUSH 1 ; one\nJIZ top"),
        ["top=label.declaration", "PUSH=keyword 1=number ; one=comment", "JIZ=keyword top=label"]
    );
    assert_eq!(
        colours("a.whl", "???\nNEWV 1 ; one\nOUT \"é\""),
        ["NEWV=keyword 1=number ; one=comment", "OUT=keyword \"é\"=string"]
    );
    assert_eq!(
        colours("a.mangle", "top:\n???\nload w, \"é\" # one\njmp top"),
        [
            "top=label.declaration",
            "load=keyword w=variable.defaultLibrary \"é\"=string # one=comment",
            "jmp=keyword top=label",
        ]
    );
}

#[test]
fn a_range_gets_the_whole_of_its_lines() {
    with_open(MAIN, "PUSH 1\nPUSH 2\nPUSH 3\n", |editor| {
        let cursor = editor.position(MAIN, "‸2");
        let params = json!({ "range": { "start": cursor, "end": cursor } });
        let tokens = editor.ask("semanticTokens/range", MAIN, params).unwrap();
        assert_eq!(decoded(editor, MAIN, &tokens), ["PUSH=keyword 2=number"]);
    });
}
