//! Every setting of Cranelift.

use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, BinaryFormat, Triple};

use super::CodegenError;

pub struct Backend {
    isa: OwnedTargetIsa,
}

impl Backend {
    pub fn new(
        triple: &Triple,
        for_debugger: bool,
        for_this_cpu: bool,
    ) -> Result<Self, CodegenError> {
        if for_debugger && triple.binary_format != BinaryFormat::Elf {
            return Err(CodegenError::new(
                "`-g` works only for Linux, since it writes DWARF in the form that ELF executables hold",
            ));
        }
        Ok(Self { isa: configure(triple, for_debugger, for_this_cpu)? })
    }

    pub(super) fn is_for_debugger(&self) -> bool {
        self.isa.flags().unwind_info()
    }

    pub(super) fn is_x86_64(&self) -> bool {
        self.isa.triple().architecture == Architecture::X86_64
    }

    pub(super) fn isa(&self) -> &dyn TargetIsa {
        &*self.isa
    }

    pub(super) fn shared_isa(&self) -> OwnedTargetIsa {
        self.isa.clone()
    }

    pub(super) fn c_convention(&self) -> CallConv {
        self.isa.default_call_conv()
    }

    /// The runtime's routines take and give a value in two registers, which Windows' own
    /// convention cannot do.
    pub(super) fn routine_convention(&self) -> CallConv {
        match self.c_convention() {
            CallConv::WindowsFastcall => CallConv::SystemV,
            convention => convention,
        }
    }
}

fn configure(
    triple: &Triple,
    unwinds: bool,
    for_this_cpu: bool,
) -> Result<OwnedTargetIsa, CodegenError> {
    let mut flags = settings::builder();
    for (name, value) in [
        // The passes have done that work, and its optimiser would undo some of theirs.
        ("opt_level", "none"),
        // Every symbol is near, and so is reached from the program counter in any case. This would
        // add a load from a table, without which only Mach-O's writer cannot do.
        ("is_pic", if triple.binary_format == BinaryFormat::Macho { "true" } else { "false" }),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("enable_multi_ret_implicit_sret", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", if unwinds { "true" } else { "false" }),
    ] {
        flags.set(name, value).map_err(CodegenError::new)?;
    }
    let mut builder = isa::lookup(triple.clone()).map_err(CodegenError::new)?;
    if for_this_cpu {
        cranelift_native::infer_native_flags(&mut builder).map_err(CodegenError::new)?;
        keep_return_addresses_plain(&mut builder)?;
    } else if triple.architecture == Architecture::X86_64 {
        // The baseline that every x86-64 processor since about 2010 meets.
        builder.enable("x86-64-v2").map_err(CodegenError::new)?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(CodegenError::new)
}

/// On a Mac, Cranelift's native settings sign them. The runtime lists the calls that led to an error
/// by looking those addresses up, and would find none.
fn keep_return_addresses_plain(builder: &mut isa::Builder) -> Result<(), CodegenError> {
    match builder.triple().architecture {
        Architecture::Aarch64(_) => builder.set("sign_return_address", "false"),
        _ => Ok(()),
    }
    .map_err(CodegenError::new)
}

#[test]
fn a_macs_native_settings_lose_the_signing_of_return_addresses() {
    let mut builder = isa::lookup_by_name("aarch64-apple-darwin").unwrap();
    builder.enable("sign_return_address").unwrap();
    keep_return_addresses_plain(&mut builder).unwrap();
    let flags = builder.finish(settings::Flags::new(settings::builder())).unwrap().isa_flags();
    let signing = flags.iter().find(|it| it.name == "sign_return_address").unwrap();
    assert_eq!(signing.as_bool(), Some(false));
}
