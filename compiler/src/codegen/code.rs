//! One function's machine code, and what the object file needs to know about it.

use std::ops::Range;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{SourceLoc, UserExternalName};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_module::{FuncId, ModuleReloc, ModuleRelocTarget};

use super::CodegenError;
use super::data::WORD;
use super::symbols::Symbol;
use crate::ir::Site;

pub struct MachineCode {
    pub bytes: Vec<u8>,
    pub alignment: u64,
    /// Their targets are encoded [`Symbol`]s.
    pub relocations: Vec<ModuleReloc>,
    /// The most native stack that one call of it takes.
    pub frame_bytes: u64,
    /// In order. Some bytes, such as the prologue's, are in none.
    pub stretches: Vec<Stretch>,
    /// Only in a build for a debugger.
    pub unwinding: Option<UnwindInfo>,
    /// The offset that each call returns to, in order.
    return_offsets: Vec<u32>,
}

/// Bytes that come from one site.
pub struct Stretch {
    pub bytes: Range<u32>,
    pub site: Site,
    /// Whether they are an [`Op::Line`](crate::ir::Op::Line).
    pub starts_line: bool,
}

/// What Cranelift carries from an instruction to its [`Stretch`].
pub fn source_loc(site: Site, starts_line: bool) -> SourceLoc {
    SourceLoc::new(site.as_u32() << 1 | u32::from(starts_line))
}

impl MachineCode {
    pub fn compile(context: &mut Context, isa: &dyn TargetIsa) -> Result<Self, CodegenError> {
        context
            .compile(isa, &mut ControlPlane::default())
            .map_err(|error| CodegenError::new(error.inner))?;
        let code = context.compiled_code().expect("it has just been compiled");
        let buffer = &code.buffer;
        let unwinding = isa.flags().unwind_info().then(|| code.create_unwind_info(isa));
        let relocation = |it| ModuleReloc::from_mach_reloc(it, &context.func, FuncId::from_u32(0));
        let below_frame_pointer = buffer.frame_layout().map_or(0, |it| it.frame_to_fp_offset);
        // The return address, the saved frame pointer, and any arguments that are passed in memory.
        let above_frame_pointer = (2 + context.func.signature.params.len()) * WORD;
        let located = buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        Ok(Self {
            bytes: buffer.data().to_vec(),
            alignment: buffer.alignment.max(isa.function_alignment().preferred).into(),
            relocations: buffer.relocs().iter().map(relocation).collect(),
            frame_bytes: u64::from(below_frame_pointer) + above_frame_pointer as u64,
            stretches: located
                .map(|it| Stretch {
                    bytes: it.start..it.end,
                    site: Site::from_u32(it.loc.bits() >> 1),
                    starts_line: it.loc.bits() & 1 == 1,
                })
                .collect(),
            unwinding: unwinding.transpose().map_err(CodegenError::new)?.flatten(),
            return_offsets: buffer.call_sites().map(|call| call.ret_addr).collect(),
        })
    }

    /// Code that calls nothing.
    #[cfg(test)]
    pub fn of_bytes(bytes: Vec<u8>, stretches: Vec<Stretch>) -> Self {
        let (relocations, return_offsets, unwinding) = Default::default();
        Self {
            bytes,
            alignment: 1,
            relocations,
            frame_bytes: 0,
            stretches,
            unwinding,
            return_offsets,
        }
    }

    /// Follows a rearrangement of its bytes, given where each start and each end has gone.
    pub fn move_offsets(&mut self, start: impl Fn(u32) -> u32, end: impl Fn(u32) -> u32) {
        self.relocations.iter_mut().for_each(|it| it.offset = start(it.offset));
        self.return_offsets.iter_mut().for_each(|it| *it = end(*it));
        self.stretches
            .iter_mut()
            .for_each(|it| it.bytes = start(it.bytes.start)..end(it.bytes.end));
    }

    pub fn relocation_in(&self, bytes: &Range<u32>) -> Option<&ModuleReloc> {
        let next = self.relocations.partition_point(|it| it.offset < bytes.start);
        self.relocations.get(next).filter(|it| it.offset < bytes.end)
    }

    pub fn has_call(&self, bytes: &Range<u32>) -> bool {
        let next = self.return_offsets.partition_point(|&it| it <= bytes.start);
        self.return_offsets.get(next).is_some_and(|&it| it <= bytes.end)
    }

    /// The offset that each call of one of the program's functions returns to, with its site.
    pub fn returns(&self) -> impl Iterator<Item = (u32, Site)> {
        let calls =
            self.relocations.iter().filter(|it| matches!(symbol_of(it), Some(Symbol::Function(_))));
        calls.filter_map(|&ModuleReloc { offset, .. }| {
            let next_return = self.return_offsets.partition_point(|&it| it <= offset);
            let stretch = self.stretches.partition_point(|it| it.bytes.end <= offset);
            Some((*self.return_offsets.get(next_return)?, self.stretches.get(stretch)?.site))
        })
    }
}

pub fn symbol_of(relocation: &ModuleReloc) -> Option<Symbol> {
    match relocation.name {
        ModuleRelocTarget::User { namespace, index } => {
            Some(Symbol::decode(&UserExternalName { namespace, index }))
        }
        _ => None,
    }
}
