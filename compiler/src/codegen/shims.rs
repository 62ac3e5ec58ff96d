//! The small functions that join generated code to the runtime.

use cranelift_codegen::Context;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::code::MachineCode;
use super::data::WORD;
use super::symbols::Symbol;
use super::{CodegenError, Unit};

/// Compiles `main` or a [`Symbol::Shim`].
pub fn compile(unit: &Unit, symbol: Symbol) -> Result<MachineCode, CodegenError> {
    let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
    context.func.signature = symbol.signature(unit);
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let data = if symbol == Symbol::Main { Symbol::Data } else { Symbol::Variables };
    let data = data.import_data(&mut builder);
    let data = builder.ins().symbol_value(I64, data);
    let (flags, at) = (MemFlagsData::trusted(), |index: usize| (index * WORD) as i32);

    let mut args = builder.block_params(block).to_vec();
    let callee = match symbol {
        Symbol::Shim(routine) => {
            for index in 0..Symbol::Routine(routine).signature(unit).params.len() {
                args.push(builder.ins().load(I64, flags, data, at(index)));
            }
            Symbol::Routine(routine)
        }
        _ => {
            args.push(builder.ins().iadd_imm_s(data, unit.data.image as i64));
            Symbol::Start
        }
    };
    let callee = callee.import(unit, &mut builder);
    let call = builder.ins().call(callee, &args);
    for (index, result) in builder.inst_results(call).to_vec().into_iter().enumerate() {
        builder.ins().store(flags, result, data, at(index));
    }
    builder.ins().return_(&[]);

    let isa = unit.backend.isa();
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    MachineCode::compile(&mut context, isa)
}
