//! What an executable that uses the modules holds and needs.

use std::fs;

use object::{Object, ObjectSymbol};

use super::sandbox;
use crate::support::{Outcome, needs};

#[test]
fn a_static_executable_has_every_module() {
    needs!(crate::tools::STATIC_CC);
    let sandbox = sandbox(
        "IMPORT text / IMPORT array / IMPORT table / IMPORT integer / IMPORT random / IMPORT io / \
         NEW s / s / TEXT SPLIT s LIN0 / ARRAY SORT s / IO SAVE s \"out\" / IO LOAD s \"out\" / \
         TABLE NEW t / TABLE SET t @ 1 / TABLE SIZE & t / INTEGER SQRT & 50 / RANDOM INT & 3 3 / \
         IO ENV & \"SETTING\" / DUMP @",
    );
    sandbox.run(&["build", "--static", "main.vtgo"]).success();
    let bytes = fs::read(sandbox.path("main")).unwrap();
    assert!(object::File::parse(&*bytes).unwrap().imports().unwrap().is_empty());
    let outcome =
        Outcome::of(sandbox.command(sandbox.path("main")).arg("b a").env("SETTING", "on"));
    assert_eq!(outcome.success(), "['a', 'b', 1, 7, 3, 'on']\n");
}

#[test]
fn an_executable_has_only_the_routines_that_it_uses() {
    const USES: [(&str, &str); 5] = [
        ("text_upper", "TEXT UPPER ODA LIN0"),
        ("text_lower", "TEXT LOWER ODA LIN0"),
        ("array_sort", "ARRAY SORT s"),
        ("random_float", "RANDOM FLOAT ODA"),
        ("io_save", "IO SAVE s LIN0"),
    ];
    for (routine, line) in USES {
        let imports = "IMPORT text / IMPORT array / IMPORT random / IMPORT io";
        let sandbox = sandbox(&format!("{imports} / NEW s / s / PUSH LIN0 / {line} / DUMP"));
        sandbox.run(&["build", "main.vtgo"]).success();
        let bytes = fs::read(sandbox.path("main")).unwrap();
        let file = object::File::parse(&*bytes).unwrap();
        let is_linked = |name: &&str| file.symbols().any(|it| it.name().unwrap().ends_with(name));
        let linked = Vec::from_iter(USES.iter().map(|it| it.0).filter(is_linked));
        assert_eq!(linked, [routine]);
    }
}
