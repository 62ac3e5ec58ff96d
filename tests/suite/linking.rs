//! The built-in linker's ELF files, held to the specification and shown to the usual tools.

#![cfg(target_os = "linux")]

use std::path::Path;
use std::{env, fs};

use object::elf::{self, FileHeader64, ProgramHeader64};
use object::read::elf::{Dyn, ElfFile64, FileHeader, ProgramHeader, Rela, SectionHeader};
use object::{LittleEndian as LE, Object, ObjectSection, ObjectSymbol};

use crate::cases::Case;
use crate::support::{HELLO, Outcome, Sandbox, has_tool, programs_in, skip};
use crate::targets::linux_targets;

type Elf<'a> = ElfFile64<'a, LE>;

/// Between them they use a mapped stack, the maths library, Python, and tables for a debugger.
const BUILDS: [(&str, &str); 4] = [
    (HELLO, "-O2"),
    ("MATH POW ODA LIN0 0.3\nIN\nWAIT 1\nCALL f\nSUB f\nCALL f\nDUMP LOGS\nENDSUB", "-O0"),
    ("IMPORT idle\nCONCAT ODA 1 2", "-O2"),
    (HELLO, "-g"),
];

/// Builds each for each Linux target, as `main`.
fn for_each_executable(check: impl Fn(&Sandbox, &Elf)) {
    for target in linux_targets() {
        for (source, option) in BUILDS {
            let sandbox = Sandbox::with_main(source).with("idle.py", "");
            let mut build = sandbox.vertigo(&["build", "main.vtgo", option, "--target", &target]);
            let outcome = Outcome::of(build.env("PATH", ""));
            assert_eq!(outcome.status, 0, "{outcome:?}");
            check(&sandbox, &Elf::parse(&fs::read(sandbox.path("main")).unwrap()).unwrap());
        }
    }
}

fn segments<'a>(file: &Elf<'a>, kind: u32) -> Vec<&'a ProgramHeader64<LE>> {
    file.elf_program_headers().iter().filter(|it| it.p_type(LE) == kind).collect()
}

fn addresses(segment: &ProgramHeader64<LE>) -> std::ops::Range<u64> {
    segment.p_vaddr(LE)..segment.p_vaddr(LE) + segment.p_memsz(LE)
}

#[test]
fn segments_are_aligned_ordered_and_never_both_writable_and_executable() {
    for_each_executable(|_, file| {
        let header: &FileHeader64<LE> = file.elf_header();
        assert_eq!(header.e_type(LE), elf::ET_DYN);
        let page = if header.e_machine(LE) == elf::EM_AARCH64 { 0x10000 } else { 0x1000 };
        let loads = segments(file, elf::PT_LOAD);
        let flags: Vec<_> = loads.iter().map(|it| it.p_flags(LE)).collect();
        assert_eq!(flags, [elf::PF_R, elf::PF_R | elf::PF_X, elf::PF_R | elf::PF_W]);
        for load in &loads {
            assert_eq!(load.p_align(LE), page);
            assert_eq!(load.p_vaddr(LE) % page, load.p_offset(LE) % page);
        }
        for pair in loads.windows(2) {
            assert!(addresses(pair[0]).end.div_ceil(page) <= addresses(pair[1]).start / page);
        }
        assert!(addresses(loads[1]).contains(&file.entry()));
        assert_eq!(segments(file, elf::PT_GNU_STACK)[0].p_flags(LE), elf::PF_R | elf::PF_W);

        let relro = addresses(segments(file, elf::PT_GNU_RELRO)[0]);
        assert_eq!((relro.start, relro.end % page), (addresses(loads[2]).start, 0));
        for (name, is_protected) in [(".got", true), (".dynamic", true), (".data", false)] {
            assert_eq!(
                relro.contains(&file.section_by_name(name).unwrap().address()),
                is_protected
            );
        }
    });
}

#[test]
fn the_loader_binds_everything_at_once_and_writes_only_to_data() {
    for_each_executable(|_, file| {
        let (table, data) = (file.elf_section_table(), file.data());
        let (entries, _) = table.dynamic(LE, data).unwrap().unwrap();
        let value = |tag| entries.iter().find(|it| it.d_tag(LE) == tag).map(|it| it.d_val(LE));
        assert_eq!(value(elf::DT_FLAGS), Some(elf::DF_BIND_NOW.into()));
        assert_eq!(value(elf::DT_TEXTREL), None);
        let writable = addresses(segments(file, elf::PT_LOAD)[2]);
        let (_, section) = table.section_by_name(LE, b".rela.dyn").unwrap();
        let (relocations, _) = section.rela(LE, data).unwrap().unwrap();
        let is_sound = |address: u64| writable.contains(&address) && address.is_multiple_of(8);
        assert!(relocations.iter().all(|it| is_sound(it.r_offset(LE))));
    });
}

#[test]
fn nothing_newer_than_glibc_2_17_is_asked_for() {
    for_each_executable(|_, file| {
        let versions = file.elf_section_table().versions(LE, file.data()).unwrap().unwrap();
        assert!(file.dynamic_symbols().count() > 10);
        for symbol in file.dynamic_symbols() {
            let version = versions.version(versions.version_index(LE, symbol.index()));
            let name = str::from_utf8(version.unwrap().unwrap().name()).unwrap();
            let minor = name.strip_prefix("GLIBC_2.").unwrap().split('.').next().unwrap();
            assert!(minor.parse::<u32>().unwrap() <= 17, "{} is {name}", symbol.name().unwrap());
        }
    });
}

#[test]
fn elfutils_and_readelf_find_no_fault() {
    if has_tool("eu-elflint") && has_tool("readelf") {
        for_each_executable(|sandbox, _| {
            assert_eq!(sandbox.shell("eu-elflint --gnu-ld main").success(), "No errors\n");
            let listing = sandbox.shell("readelf --all --wide --debug-dump main").success();
            assert!(listing.contains("Build ID") && listing.contains("vertigo_start"), "{listing}");
        });
    }
}

#[test]
fn ldd_finds_every_symbol_and_a_stripped_executable_runs() {
    if has_tool("ldd") && has_tool("strip") {
        let sandbox = Sandbox::with_main("MATH POW ODA LIN0 0.25");
        sandbox.run(&["build", "main.vtgo"]).success();
        let libraries = sandbox.shell("ldd -r ./main").success();
        assert!(libraries.contains("libm.so.6") && !libraries.contains("undefined"), "{libraries}");
        assert_eq!(sandbox.shell("strip main && ./main 16").success(), "2.0\n");
    }
}

#[test]
fn hello_world_takes_only_what_it_uses() {
    let sandbox = Sandbox::with_main(HELLO);
    sandbox.run(&["build", "main.vtgo"]).success();
    let bytes = fs::read(sandbox.path("main")).unwrap();
    let file = Elf::parse(&bytes).unwrap();
    assert!(file.imports().unwrap().iter().all(|it| it.library() == b"libc.so.6"));
    let code = file.section_by_name(".text").unwrap().size();
    assert!(code <= 32 * 1024, "it has {code} bytes of code");
}

/// `VERTIGO_TEST_OLD_GLIBC` names the folder of glibc 2.17's libraries.
#[test]
fn the_examples_run_under_the_loader_of_glibc_2_17() {
    let Some(libraries) = env::var_os("VERTIGO_TEST_OLD_GLIBC") else {
        return skip("VERTIGO_TEST_OLD_GLIBC");
    };
    let sandbox = Sandbox::new();
    for example in programs_in("examples") {
        let built = Outcome::of(sandbox.vertigo(&["build", "-o", "main"]).arg(&example));
        assert_eq!(built.status, 0, "{built:?}");
        let mut loader = sandbox.command(Path::new(&libraries).join("ld-2.17.so"));
        loader.arg("--library-path").arg(&libraries).arg("./main");
        if built.stderr.contains("needs-python") {
            // This machine's Python needs this machine's glibc, so the loader only binds the symbols.
            loader.env("LD_TRACE_LOADED_OBJECTS", "1").env("LD_WARN", "1");
            assert!(Outcome::of(&mut loader).success().contains("libdl.so.2"));
        } else {
            let case = Case::read(&example);
            let outcome = Outcome::with_input(loader.args(&case.arguments), &case.input);
            assert_eq!(case.failure(&outcome), None, "{}", example.display());
        }
    }
}
