//! Turns the IR into machine code and an object file, through Cranelift.

mod backend;
mod code;
mod data;
mod debug;
mod function;
mod machine;
mod memory;
mod object;
mod shims;
mod symbols;
mod x86;

use std::fmt;

use cranelift_codegen::{Context, ir as clif};
use cranelift_frontend::FunctionBuilderContext;

pub use self::backend::Backend;
use self::code::MachineCode;
use self::data::Data;
use crate::ir::ssa::{Function, Program};
use crate::ir::{FunctionId, Role};
use crate::parallel;
use crate::source::Sources;

/// Hot functions start on one, so that a loop's speed does not depend on the code before it.
const CACHE_LINE: u64 = 64;

#[derive(Debug)]
pub struct CodegenError(String);

impl CodegenError {
    pub fn new(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl fmt::Display for CodegenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot generate machine code: {}", self.0)
    }
}

/// A program that has been through the required passes, laid out for a target.
pub struct Unit<'a> {
    program: &'a Program,
    sources: &'a Sources,
    backend: &'a Backend,
    data: Data,
}

impl<'a> Unit<'a> {
    /// `blob` is what [`Const::Blob`](crate::ir::Const::Blob) stands for, if the program has one.
    pub fn new(
        program: &'a Program,
        sources: &'a Sources,
        backend: &'a Backend,
        blob: Option<&[u8]>,
    ) -> Self {
        let files: Vec<_> = sources.files().map(|file| sources.name(file)).collect();
        Self { program, sources, backend, data: Data::new(program, &files, blob) }
    }

    pub fn object(&self) -> Result<Vec<u8>, CodegenError> {
        let functions =
            self.for_each_function(|function, context| self.compile(function, context))?;
        object::write(self, &functions)
    }

    /// Cranelift's IR for each function.
    pub fn clif(&self) -> Result<String, CodegenError> {
        let listings = self.for_each_function(|function, context| {
            Ok(format!("; {}\n{}", function.name, context.func))
        })?;
        Ok(listings.join("\n"))
    }

    pub fn assembly(&self) -> Result<String, CodegenError> {
        let has_disassembler = self.backend.is_x86_64();
        let listings = self.for_each_function(|function, context| {
            context.set_disasm(!has_disassembler);
            let code = self.compile(function, context)?;
            let by_cranelift = context.compiled_code().and_then(|code| code.vcode.clone());
            let listing = by_cranelift.unwrap_or_else(|| x86::listing(self, &code));
            Ok(format!("{}:\n{listing}", function.name))
        })?;
        Ok(listings.join("\n"))
    }

    fn compile(
        &self,
        function: &Function,
        context: &mut Context,
    ) -> Result<MachineCode, CodegenError> {
        let mut code = MachineCode::compile(context, self.backend.isa())?;
        if function.role == Role::General {
            return Ok(code);
        }
        code.alignment = CACHE_LINE;
        // Unwinding tables cannot follow code that moves.
        if self.backend.is_x86_64() && code.unwinding.is_none() {
            x86::place_jumps(&mut code);
        }
        Ok(code)
    }

    /// Translates each function and hands it to `finish`, on as many threads as pay.
    fn for_each_function<T: Send>(
        &self,
        finish: impl Fn(&Function, &mut Context) -> Result<T, CodegenError> + Sync,
    ) -> Result<Vec<T>, CodegenError> {
        let work = |Scratch(context, builder): &mut Scratch, (id, function): (FunctionId, _)| {
            context.clear();
            context.func.name = clif::UserFuncName::user(0, id.as_u32());
            function::translate(self, id, &mut context.func, builder);
            finish(function, context)
        };
        parallel::map(self.program.functions.iter(), self.program.size(), work)
            .into_iter()
            .collect()
    }
}

/// What Cranelift keeps from one function to the next.
struct Scratch(Context, FunctionBuilderContext);

impl Default for Scratch {
    fn default() -> Self {
        Self(Context::new(), FunctionBuilderContext::new())
    }
}
