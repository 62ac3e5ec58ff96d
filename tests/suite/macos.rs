//! Executables for both Mac processors, linked by Apple's linker. Nothing here can run them.
//!
//! `.ci/macos` builds a compiler that carries those targets, and runs these.

use std::fs;
use std::path::Path;

use object::read::macho::{MachOFile64, Nlist};
use object::{Architecture, LittleEndian as LE, Object, ObjectSymbol, macho};

use crate::support::{HELLO, Outcome, Sandbox, in_repository, programs_in};

const MACS: [(&str, Architecture); 2] = [
    ("aarch64-apple-darwin", Architecture::Aarch64),
    ("x86_64-apple-darwin", Architecture::X86_64),
];

/// The linker fails on a symbol that libSystem lacks, and on anything that it would warn of.
fn build(sandbox: &Sandbox, program: &Path, target: &str, link_options: &str) -> Outcome {
    let cc = in_repository(".ci/apple-cc");
    let cc = shlex::try_quote(cc.to_str().unwrap()).unwrap();
    let linker = format!("--linker={cc} -Wl,-fatal_warnings {link_options}");
    Outcome::of(sandbox.vertigo(&["build", "-o", "main", "--target", target, &linker]).arg(program))
}

/// The undefined symbols that are not bound to libSystem, the file's one library.
fn left_to_the_loader(bytes: &[u8]) -> Vec<String> {
    let file = MachOFile64::<LE>::parse(bytes).unwrap();
    let undefined = Vec::from_iter(file.symbols().filter(ObjectSymbol::is_undefined));
    assert!(undefined.iter().any(|it| it.name() == Ok("_malloc")));
    let others = undefined.iter().filter(|it| it.macho_symbol().library_ordinal(LE) != 1);
    others.map(|it| it.name().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs the compiler that .ci/macos builds"]
fn every_example_links() {
    let sandbox = Sandbox::new();
    for (target, architecture) in MACS {
        for example in programs_in("examples") {
            build(&sandbox, &example, target, "").success();
            let bytes = fs::read(sandbox.path("main")).unwrap();
            assert_eq!(object::File::parse(&*bytes).unwrap().architecture(), architecture);
            assert_eq!(left_to_the_loader(&bytes), [""; 0], "{}", example.display());
        }
    }
}

#[test]
#[ignore = "needs the compiler that .ci/macos builds"]
fn the_whole_runtime_needs_only_libsystem() {
    let sandbox = Sandbox::with_main(HELLO);
    for (target, _) in MACS {
        let build = |options| build(&sandbox, "main.vtgo".as_ref(), target, options);
        // This keeps every routine, where the linker would drop those that are not used.
        build("-Wl,-export_dynamic").success();
        let bytes = fs::read(sandbox.path("main")).unwrap();
        let imports = object::File::parse(&*bytes).unwrap().imports().unwrap();
        assert!(imports.iter().any(|it| it.name() == b"_dlopen"));
        assert!(imports.iter().all(|it| it.library() == b"/usr/lib/libSystem.B.dylib"));
        build("-Wl,-u,_memfd_create").assert_fails(1, "_memfd_create");
    }
}

#[test]
#[ignore = "needs the compiler that .ci/macos builds"]
fn the_bridge_needs_only_libsystem_and_python() {
    let sandbox = Sandbox::with_main("IMPORT m").with("m.py", "");
    for (target, _) in MACS {
        build(&sandbox, "main.vtgo".as_ref(), target, "").success();
        let bytes = fs::read(sandbox.path("main")).unwrap();
        let is_library = |header: &[u8]| {
            header[..8] == bytes[..8] && header[12..] == macho::MH_DYLIB.to_le_bytes()
        };
        let start = bytes.windows(16).position(is_library).unwrap();
        // The copy is aligned, as the parser needs.
        let bridge = Vec::from(&bytes[start..]);
        let names = left_to_the_loader(&bridge);
        let is_pythons = |name: &String| name.trim_start_matches('_').starts_with("Py");
        assert!(!names.is_empty() && names.iter().all(is_pythons), "{names:?}");
        assert!(!String::from_utf8_lossy(&bridge).contains("/libvertigo_python"));
    }
}
