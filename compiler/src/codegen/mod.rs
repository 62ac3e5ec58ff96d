//! Turns the IR into machine code and an object file, through Cranelift.

mod backend;
mod calls;
mod code;
mod data;
mod debug;
mod function;
mod items;
mod loops;
mod machine;
mod object;
mod shims;
mod symbols;
mod values;
mod x86;

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fmt, thread};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::{Context, ir as clif};
use cranelift_entity::EntityRef;
use cranelift_frontend::FunctionBuilderContext;

pub use self::backend::Backend;
use self::code::MachineCode;
use self::data::Data;
use crate::ir::{Function, FunctionId, Program};
use crate::source::Sources;

/// A program smaller than this is compiled before a thread could be started.
const INSTRUCTIONS_PER_THREAD: usize = 500;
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

    /// Cranelift's IR for each function, before Cranelift has optimised it.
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

    /// Only the functions in which a program spends its time are worth the time to optimise.
    fn compile(
        &self,
        function: &Function,
        context: &mut Context,
    ) -> Result<MachineCode, CodegenError> {
        if !function.is_hot {
            return MachineCode::compile(context, self.backend.isa());
        }
        context
            .optimize(self.backend.optimising_isa(), &mut ControlPlane::default())
            .map_err(CodegenError::new)?;
        loops::prepare(context);
        let mut code = MachineCode::compile(context, self.backend.isa())?;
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
        let next = AtomicUsize::new(0);
        let work = || {
            let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
            let mut done = Vec::new();
            loop {
                let id = FunctionId::new(next.fetch_add(1, Ordering::Relaxed));
                let Some(function) = self.program.functions.get(id) else { return done };
                context.clear();
                context.func.name = clif::UserFuncName::user(0, id.as_u32());
                function::translate(self, id, &mut context.func, &mut scratch);
                done.push((id, finish(function, &mut context)));
            }
        };
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let threads = cores
            .min(self.program.functions.len())
            .min(self.program.size() / INSTRUCTIONS_PER_THREAD);
        let mut results = thread::scope(|scope| {
            // If a thread cannot be started, the others do its share.
            let others: Vec<_> = (1..threads)
                .flat_map(|_| thread::Builder::new().spawn_scoped(scope, work))
                .collect();
            let mut results = work();
            for other in others {
                results
                    .extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|&(id, _)| id);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
