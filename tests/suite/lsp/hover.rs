//! What is said of the word under the pointer.

use super::editor::{Editor, MAIN, with_open};
use super::text::string;
use crate::support::Sandbox;

fn hover(name: &str, marked: &str) -> Option<String> {
    with_open(name, &marked.replace('‸', ""), |editor| {
        editor.ask_at("hover", name, marked)["contents"]["value"].as_str().map(str::to_owned)
    })
}

/// Without the marks and the line breaks, in which a terminal and an editor differ.
fn words(text: &str) -> String {
    Vec::from_iter(text.replace('`', "").split_whitespace()).join(" ")
}

#[test]
fn an_instruction_or_a_warning_has_what_explain_says() {
    for (name, marked, topic) in [
        (MAIN, "???\nSTR‸LEN", "STRLEN"),
        (MAIN, "MATH ‸POW & 1 2", "MATH POW"),
        (MAIN, "IMPORT amath\nAMATH SIN‸ & 1", "AMATH SIN"),
        (MAIN, "PUSH ‸CLI", "CLI"),
        (MAIN, "DROP ; allow: short-‸stack", "short-stack"),
        ("a.vvm", "???\n‸MEMREAD 1", "MEMREAD"),
        ("a.whl", "???\n‸MOVVW 1", "MOVVW"),
        ("a.mangle", "???\n‸rotl w, 1", "rotl"),
    ] {
        let explained =
            Sandbox::new().run(&[vec!["explain"], topic.split(' ').collect()].concat()).success();
        let hover = hover(name, marked).expect(marked);
        let summary = words(hover.rsplit("\n\n").next().unwrap());
        assert!(summary.len() > 10 && words(&explained).contains(&summary), "{hover}\n{explained}");
    }
}

#[test]
fn a_name_has_its_declaration_and_the_comment_above_that() {
    assert_eq!(
        hover(MAIN, "; Not this.\n\n; The sum\n; so far.\nREG total\n???\nPUSH to‸tal").unwrap(),
        "```vertigo\n; The sum\n; so far.\nREG total\n```\n\nThe register `total`, from line 5."
    );
    assert_eq!(
        hover("a.mangle", "# Again.\ntop:\njmp ‸top").unwrap(),
        "```mangle\n# Again.\ntop:\n```\n\nThe label `top`, from line 2."
    );
    assert_eq!(hover(MAIN, "CALL ‸f").unwrap(), "The subroutine `f` is not declared here.");
}

#[test]
fn a_name_from_a_library_says_so() {
    let sandbox = Sandbox::new().with("libs/words.vtgo", "; Doubles it.\ntwice:\n  DUP\n");
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, "BRING words\nCALL twice\n");
    let hover = editor.ask_at("hover", MAIN, "tw‸ice");
    assert_eq!(editor.quote(MAIN, &hover["range"]), "2:twice");
    assert_eq!(
        string(&hover["contents"]["value"]),
        "```vertigo\n; Doubles it.\ntwice:\n```\n\nThe subroutine `twice`, from line 2 of `words.vtgo`."
    );
}

#[test]
fn literals_comments_and_blanks_have_none() {
    for marked in ["‸", "PUSH 1‸2", "PUSH \"DU‸P\"", "; DU‸P", "DUP  ‸  "] {
        assert_eq!(hover(MAIN, marked), None, "{marked}");
    }
}
