//! What is in the files that are made for other targets.

use std::collections::BTreeSet;
use std::fs;

use object::read::pe::PeFile64;
use object::{LittleEndian as LE, Object, ObjectSymbol, Symbol, pe};

use super::{ARM, WINDOWS, has_target};
use crate::support::{HELLO, Sandbox, has_tool};

/// Between them they use a fiber, the maths library, random numbers and Python.
const PROGRAMS: [(&str, &str); 4] = [
    ("main.vtgo", HELLO),
    ("main.vtgo", "MATH POW ODA LIN0 0.3\nIN\nWAIT 1\nCALL f\nSUB f\nCALL f\nDUMP LOGS\nENDSUB"),
    ("main.vtgo", "IMPORT idle"),
    ("main.mangle", "load w, in\nshuffle w"),
];

fn for_each_windows_executable(mut check: impl FnMut(&PeFile64)) {
    for (name, source) in PROGRAMS {
        let sandbox = Sandbox::new().with(name, source).with("idle.py", "");
        sandbox.run(&["build", name, "--target", WINDOWS]).success();
        check(&PeFile64::parse(&*fs::read(sandbox.path("main.exe")).unwrap()).unwrap());
    }
}

#[test]
fn a_windows_executable_imports_only_the_systems_libraries() {
    if has_target(WINDOWS) {
        let mut libraries = BTreeSet::new();
        for_each_windows_executable(|file| {
            let imports = file.imports().unwrap();
            libraries.extend(imports.iter().map(|it| it.library().escape_ascii().to_string()));
        });
        assert_eq!(
            Vec::from_iter(libraries),
            ["advapi32.dll", "bcrypt.dll", "kernel32.dll", "ucrtbase.dll"]
        );
    }
}

#[test]
fn a_windows_executable_can_be_moved_and_has_no_writable_code() {
    if has_target(WINDOWS) {
        for_each_windows_executable(|file| {
            let header = &file.nt_headers().optional_header;
            assert_eq!(header.subsystem.get(LE), pe::IMAGE_SUBSYSTEM_WINDOWS_CUI);
            let wanted =
                pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT;
            assert_eq!(header.dll_characteristics.get(LE) & wanted, wanted);
            assert!(file.data_directory(pe::IMAGE_DIRECTORY_ENTRY_BASERELOC).is_some());
            let both = pe::IMAGE_SCN_MEM_WRITE | pe::IMAGE_SCN_MEM_EXECUTE;
            assert!(
                file.section_table().iter().all(|it| it.characteristics.get(LE) & both != both)
            );
        });
    }
}

/// Follows the directories of resources, as the loader does.
#[track_caller]
pub fn assert_has_manifest(file: &PeFile64) {
    let (data, sections) = (file.data(), file.section_table());
    let resources = file.data_directories().resource_directory(data, &sections).unwrap().unwrap();
    let mut table = resources.root().unwrap();
    for id in [pe::RT_MANIFEST, 1] {
        let entry = table.entries.iter().find(|it| it.name_or_id().id() == Some(id)).unwrap();
        table = entry.data(resources).unwrap().table().unwrap();
    }
    let entry = table.entries[0].data(resources).unwrap().data().unwrap();
    let bytes = sections.pe_data_at(data, entry.offset_to_data.get(LE)).unwrap();
    let text = str::from_utf8(&bytes[..entry.size.get(LE) as usize]).unwrap();
    for part in ["{8e0f7a12-bfb3-4fe8-b9a5-48fd50a15a9a}", ">true</longPathAware>", "\"asInvoker\""]
    {
        assert!(text.contains(part) && text.ends_with("</assembly>\n"), "{text}");
    }
}

#[test]
fn a_windows_executable_has_a_manifest() {
    if has_target(WINDOWS) {
        for_each_windows_executable(assert_has_manifest);
    }
}

/// Wine's plain sleep is as fine as any, so no run there could tell them apart.
#[test]
fn a_windows_executable_waits_on_a_timer() {
    if has_target(WINDOWS) {
        let sandbox = Sandbox::with_main("WAIT 1");
        sandbox.run(&["build", "main.vtgo", "--target", WINDOWS]).success();
        let bytes = fs::read(sandbox.path("main.exe")).unwrap();
        let imports = PeFile64::parse(&*bytes).unwrap().imports().unwrap();
        assert!(imports.iter().any(|it| it.name() == b"CreateWaitableTimerExW"));
    }
}

/// The optimised IR, without the source lines.
fn ir_for(target: &str, source: &str) -> String {
    let words = ["build", "main.vtgo", "--target", target, "--emit", "ir"];
    let listing = Sandbox::with_main(source).run(&words).success();
    listing.split_inclusive('\n').filter(|line| !line.trim().starts_with(';')).collect()
}

#[test]
fn a_power_is_rewritten_only_where_the_maths_library_is_known_to_agree() {
    if has_target(WINDOWS) && has_target(ARM) {
        for exponent in ["2", "0.5"] {
            let source = format!(
                "MATH ADD LTM LIN0 0\nLOOP\nMATH DIV IDA CLI 7\nMATH POW ODA IDA {exponent}\nENDLOOP"
            );
            // The rewritten form multiplies, to find its own error.
            let multiplies = |target| ir_for(target, &source).contains("multiply");
            assert_eq!([ARM, WINDOWS].map(multiplies), [true, false], "{exponent}");
        }
    }
}

#[test]
fn no_result_of_the_maths_library_is_worked_out_at_compile_time() {
    if has_target(WINDOWS) {
        // A quotient is the same everywhere, so it shows how a folded result looks.
        assert!(ir_for(WINDOWS, "MATH DIV ODA 2 3").contains("0.6666"));
        for (line, digits) in [
            ("MATH POW ODA 2 0.5", "1.4142"),
            ("MATH POW ODA 1.1 2", "1.21"),
            ("MATH POW ODA 3 -1", "0.3333"),
            ("AMATH EXP ODA 1", "2.7182"),
            ("AMATH LOG ODA 2", "0.6931"),
            ("AMATH SIN ODA 1", "0.8414"),
        ] {
            let source = format!("IMPORT amath\n{line}");
            let printed = Sandbox::with_main(&source).run(&["interpret", "main.vtgo"]).success();
            assert!(printed.starts_with(digits), "{printed}");
            assert!(!ir_for(WINDOWS, &source).contains(digits), "{line}");
        }
    }
}

#[test]
fn an_arm_executable_for_a_debugger_has_each_subroutines_lines() {
    if has_target(ARM) && has_tool("readelf") {
        let sandbox = Sandbox::with_main("BRING lib\nWAIT 0\nCALL show\nWAIT 0")
            .with("lib.vtgo", "\n\n\n\nSUB show\nCONCAT ODA LIN0 1\nENDSUB");
        for level in ["-O0", "-O2"] {
            sandbox.run(&["build", "main.vtgo", "-g", level, "--target", ARM]).success();
            let bytes = fs::read(sandbox.path("main")).unwrap();
            let file = object::File::parse(&*bytes).unwrap();
            let table = sandbox.shell("readelf --debug-dump=decodedline main").success();
            let rows: Vec<Vec<_>> =
                table.lines().map(|it| it.split_whitespace().collect()).collect();
            for (place, function) in [
                (["main.vtgo", "2"], "main"),
                (["main.vtgo", "4"], "main"),
                (["lib.vtgo", "6"], "show"),
            ] {
                let row = rows.iter().find(|row| row.starts_with(&place)).expect(&table);
                let address = u64::from_str_radix(&row[2][2..], 16).unwrap();
                let holds =
                    |it: &Symbol| (it.address()..it.address() + it.size()).contains(&address);
                let symbol = file.symbols().find(holds).unwrap();
                assert!(symbol.name().unwrap().starts_with(function), "{symbol:?}");
            }
        }
    }
}
