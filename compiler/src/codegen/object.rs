//! Puts compiled functions and the program's data into an object file.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{EntityRef, SecondaryMap};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module};
use cranelift_object::{ObjectBuilder, ObjectModule};
use vertigo_runtime::layout::{self, image};

use super::code::{MachineCode, symbol_of};
use super::data::set_word;
use super::symbols::Symbol;
use super::{CodegenError, Unit, debug, shims};
use crate::ir::ssa::Program;
use crate::ir::{FunctionId, Role};

/// `functions` are in the order of their indices.
pub fn write(unit: &Unit, functions: &[MachineCode]) -> Result<Vec<u8>, CodegenError> {
    let libcalls = cranelift_module::default_libcall_names();
    let builder = ObjectBuilder::new(unit.backend.shared_isa(), "program", libcalls);
    let mut module = ObjectModule::new(builder.map_err(CodegenError::new)?);
    let mut declare = |symbol: Symbol| {
        let name = symbol.name(unit.program);
        module.declare_data(&name, Linkage::Local, true, false).map_err(CodegenError::new)
    };
    let (data, variables) = (declare(Symbol::Data)?, declare(Symbol::Variables)?);
    let mut writer = Writer { unit, data, variables, module, declared: BTreeMap::new() };

    for (index, code) in functions.iter().enumerate() {
        writer.define(Symbol::Function(FunctionId::new(index)), code)?;
    }
    let used = writer.declared.keys().copied().filter(|symbol| matches!(symbol, Symbol::Shim(_)));
    let mut joints = Vec::new();
    for symbol in used.chain([Symbol::Main]).collect::<BTreeSet<_>>() {
        joints.push((symbol, shims::compile(unit, symbol)?));
    }
    joints.iter().try_for_each(|(symbol, code)| writer.define(*symbol, code))?;
    writer.define_data(functions)?;
    writer.define_variables()?;

    let mut product = writer.module.finish();
    if unit.backend.is_for_debugger() {
        let own = unit.program.functions.keys().map(Symbol::Function).zip(functions);
        let all = own.chain(joints.iter().map(|(symbol, code)| (*symbol, code)));
        let placed = all.map(|(it, code)| (product.function_symbol(writer.declared[&it]), code));
        debug::write(unit, &placed.collect::<Vec<_>>(), &mut product.object)
            .map_err(CodegenError::new)?;
    }
    product.emit().map_err(CodegenError::new)
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    module: ObjectModule,
    data: DataId,
    variables: DataId,
    declared: BTreeMap<Symbol, FuncId>,
}

impl Writer<'_> {
    fn declare(&mut self, symbol: Symbol) -> Result<FuncId, CodegenError> {
        if let Some(&id) = self.declared.get(&symbol) {
            return Ok(id);
        }
        let linkage = match symbol {
            Symbol::Main => Linkage::Export,
            Symbol::Routine(_) | Symbol::Library(_) | Symbol::Start => Linkage::Import,
            _ => Linkage::Local,
        };
        let id = self.module.declare_function(
            &symbol.name(self.unit.program),
            linkage,
            &symbol.signature(self.unit),
        );
        Ok(*self.declared.entry(symbol).or_insert(id.map_err(CodegenError::new)?))
    }

    fn define(&mut self, symbol: Symbol, code: &MachineCode) -> Result<(), CodegenError> {
        let mut relocations = code.relocations.clone();
        for relocation in &mut relocations {
            match symbol_of(relocation) {
                Some(Symbol::Data) => relocation.name = self.data.into(),
                Some(Symbol::Variables) => relocation.name = self.variables.into(),
                Some(callee) => relocation.name = self.declare(callee)?.into(),
                None => {}
            }
        }
        let id = self.declare(symbol)?;
        self.module
            .define_function_bytes(id, code.alignment, &code.bytes, &relocations)
            .map_err(CodegenError::new)
    }

    fn define_variables(&mut self) -> Result<(), CodegenError> {
        let mut description = DataDescription::new();
        description.define_zeroinit(self.unit.data.variable_bytes);
        description.set_align(layout::ALIGN as u64);
        self.module.define_data(self.variables, &description).map_err(CodegenError::new)
    }

    fn define_data(&mut self, functions: &[MachineCode]) -> Result<(), CodegenError> {
        let Unit { program, data, .. } = self.unit;
        let mut bytes = data.bytes.clone();
        for (field, word) in native_stack_need(program, functions) {
            set_word(&mut bytes, data.image + field, word);
        }
        let mut description = DataDescription::new();
        let mut return_count = 0;
        for (id, code) in program.functions.keys().zip(functions) {
            let function = description.import_function(self.declare(Symbol::Function(id))?.into());
            for (offset, site) in code.returns().filter(|it| program.sites.callee(it.1).is_some()) {
                description.write_function_addr(bytes.len() as u32, function);
                bytes.extend(layout::return_image(offset, site.as_u32()));
                return_count += 1;
            }
        }
        set_word(&mut bytes, data.image + image::RETURN_COUNT, return_count);
        description.define(bytes.into());
        description.set_align(layout::ALIGN as u64);
        let start = description.import_global_value(self.data.into());
        for &(word, offset) in &data.pointers {
            description.write_data_addr(word as u32, start, offset as i64);
        }
        let entry =
            description.import_function(self.declare(Symbol::Function(Program::ENTRY))?.into());
        description.write_function_addr((data.image + image::ENTRY) as u32, entry);
        self.module.define_data(self.data, &description).map_err(CodegenError::new)
    }
}

/// The image's fields that say how much native stack the program may need.
fn native_stack_need(program: &Program, functions: &[MachineCode]) -> [(usize, u64); 3] {
    // One call may go from general code to fast code, back to general code, and into a loop's.
    let mut calls = SecondaryMap::<FunctionId, [u64; 2]>::new();
    for ((id, function), code) in program.functions.iter().zip(functions) {
        match function.role {
            Role::Loop { of, .. } => calls[of][1] = calls[of][1].max(code.frame_bytes),
            Role::Whole { of } => {
                calls[of][0] += code.frame_bytes + functions[of.index()].frame_bytes;
            }
            Role::General | Role::Original => calls[id][0] += code.frame_bytes,
        }
    }
    let bytes = |id: FunctionId| calls[id].iter().sum::<u64>();
    let largest = |parts: bool| {
        let called = program.functions.iter().skip(1).filter(|(_, it)| it.is_part == parts);
        called.map(|(id, _)| bytes(id)).max().unwrap_or(0)
    };
    // A call of a function that has been split is in one of its parts as well.
    let (depth, each, fixed) = match program.call_limit {
        Some(limit) => {
            (limit, largest(false) + largest(true), bytes(Program::ENTRY) + largest(true))
        }
        None => (0, 0, program.functions.keys().map(bytes).sum()),
    };
    [(image::CALL_DEPTH, depth), (image::FRAME_BYTES, each), (image::BASE_BYTES, fixed)]
}
