//! The small functions that join generated code to the runtime.

use cranelift_codegen::Context;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::code::MachineCode;
use super::data::WORD;
use super::symbols::{Symbol, data_address, import_data};
use super::{CodegenError, Unit};

/// Compiles `main` or a [`Symbol::Shim`].
pub fn compile(unit: &Unit, symbol: Symbol) -> Result<MachineCode, CodegenError> {
    let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
    context.func.signature = symbol.signature(unit);
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let data = import_data(&mut builder);

    let scratch = data_address(&mut builder, data, unit.data.scratch);
    let mut args = builder.block_params(block).to_vec();
    let callee = match symbol {
        Symbol::Shim(routine) => {
            for index in 0..Symbol::Routine(routine).signature(unit).params.len() {
                args.push(builder.ins().load(
                    I64,
                    MemFlagsData::trusted(),
                    scratch,
                    (index * WORD) as i32,
                ));
            }
            Symbol::Routine(routine)
        }
        _ => {
            args.push(data_address(&mut builder, data, unit.data.image));
            Symbol::Start
        }
    };
    let callee = callee.import(unit, &mut builder);
    let call = builder.ins().call(callee, &args);
    if let &[result] = builder.inst_results(call) {
        builder.ins().store(MemFlagsData::trusted(), result, scratch, 0);
    }
    builder.ins().return_(&[]);

    let isa = unit.backend.isa();
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    MachineCode::compile(&mut context, isa)
}
