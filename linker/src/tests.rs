//! What the linker keeps and what it refuses, shown on objects that are made for the purpose. The
//! compiler's own tests run the executables.

use object::write::{self, Object, StandardSection, Symbol, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, Object as _, ObjectSymbol, RelocationFlags,
    SectionKind, SymbolFlags, SymbolKind, SymbolScope, elf,
};

use crate::{Error, Machine};

const MACHINE: Machine = Machine::LINUX_X86_64;
const EMPTY_ARCHIVE: &[u8] = b"!<arch>\n";
const CALL: u32 = elf::R_X86_64_PLT32;

/// A function's name, and the relocation by which it refers to each of some others.
type Function<'a> = (&'a str, &'a [(u32, &'a str)]);

fn object_for(architecture: Architecture, functions: &[Function]) -> Object<'static> {
    let mut object = Object::new(BinaryFormat::Elf, architecture, Endianness::Little);
    for &(name, references) in functions {
        let section = object.add_subsection(StandardSection::Text, name.as_bytes());
        let function = symbol(&mut object, name);
        object.add_symbol_data(function, section, &[0x90; 32], 16);
        for (index, &(r_type, target)) in references.iter().enumerate() {
            let (symbol, flags) = (symbol(&mut object, target), RelocationFlags::Elf { r_type });
            let relocation =
                write::Relocation { offset: 8 * index as u64, symbol, addend: 0, flags };
            object.add_relocation(section, relocation).unwrap();
        }
    }
    object
}

fn symbol(object: &mut Object, name: &str) -> SymbolId {
    object.symbol_id(name.as_bytes()).unwrap_or_else(|| {
        object.add_symbol(Symbol {
            name: name.into(),
            value: 0,
            size: 0,
            kind: SymbolKind::Text,
            scope: SymbolScope::Linkage,
            weak: false,
            section: SymbolSection::Undefined,
            flags: SymbolFlags::None,
        })
    })
}

fn object(functions: &[Function]) -> Vec<u8> {
    object_for(Architecture::X86_64, functions).write().unwrap()
}

fn link(program: &[u8]) -> Result<Vec<u8>, Error> {
    let runtime = object(&[
        ("entry", &[(CALL, "main"), (CALL, "_exit")]),
        ("used", &[(CALL, "sin")]),
        ("unused", &[(CALL, "dlopen")]),
    ]);
    MACHINE.link(program, &MACHINE.prepare(&runtime, EMPTY_ARCHIVE, &["main"])?, "entry")
}

fn main_with(relocation: u32, target: &str) -> Vec<u8> {
    object(&[("main", &[(relocation, target)])])
}

#[test]
fn only_what_can_be_reached_is_kept_or_imported() {
    let executable = link(&main_with(CALL, "used")).unwrap();
    let file = object::File::parse(&*executable).unwrap();
    let names: Vec<_> = file.symbols().map(|it| it.name().unwrap()).collect();
    assert_eq!(names, ["entry", "used", "main", "_exit@plt", "sin@plt"]);
    let imports: Vec<_> =
        file.imports().unwrap().iter().map(|it| (it.library(), it.name())).collect();
    assert_eq!(imports, [(&b"libc.so.6"[..], &b"_exit"[..]), (b"libm.so.6", b"sin")]);
}

#[test]
fn a_symbol_that_the_oldest_system_lacks_is_refused() {
    let undefined = Err(Error::Undefined("getentropy".into()));
    assert_eq!(link(&main_with(CALL, "getentropy")), undefined);
    assert_eq!(MACHINE.prepare(&main_with(CALL, "getentropy"), EMPTY_ARCHIVE, &[]), undefined);
}

#[test]
fn an_unknown_relocation_or_section_is_refused() {
    let refusal = link(&main_with(elf::R_X86_64_TPOFF32, "used")).unwrap_err();
    assert!(matches!(refusal, Error::UnknownRelocation { section, .. } if section == ".text.main"));

    for (name, kind) in
        [(".tdata", SectionKind::Tls), (".init_array", SectionKind::Elf(elf::SHT_INIT_ARRAY))]
    {
        let mut program = object_for(Architecture::X86_64, &[("main", &[])]);
        let section = program.add_section(Vec::new(), name.into(), kind);
        let is_tls = kind == SectionKind::Tls;
        let sh_flags =
            (elf::SHF_ALLOC | elf::SHF_WRITE | if is_tls { elf::SHF_TLS } else { 0 }).into();
        program.section_mut(section).flags = object::SectionFlags::Elf { sh_flags };
        assert_eq!(link(&program.write().unwrap()), Err(Error::UnknownSection(name.into())));
    }
}

#[test]
fn code_that_needs_a_fixed_address_is_refused() {
    for (relocation, target) in
        [(elf::R_X86_64_32, "used"), (elf::R_X86_64_64, "used"), (elf::R_X86_64_PC32, "environ")]
    {
        let refusal = Error::NotPositionIndependent { within: "main".into() };
        assert_eq!(link(&main_with(relocation, target)), Err(refusal));
    }
    assert!(link(&main_with(elf::R_X86_64_GOTPCREL, "environ")).is_ok());
}

#[test]
fn an_object_that_is_damaged_or_for_another_machine_is_refused() {
    let other = object_for(Architecture::Aarch64, &[("main", &[])]).write().unwrap();
    assert_eq!(link(&other), Err(Error::WrongMachine));
    let whole = main_with(CALL, "used");
    assert!((0..whole.len()).all(|length| link(&whole[..length]).is_err()));
}
