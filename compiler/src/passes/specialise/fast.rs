//! Builds the fast code of a region or of a whole function.

use std::collections::BTreeSet;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::Signature;
use super::held::{Held, types_of};
use super::homes::Homes;
use super::lowering::Lowering;
use super::regions::{Region, Version};
use super::source::{Point, Source};
use super::spans::Spans;
use crate::analysis::shapes::{Form, Outlook, Shape};
use crate::ir::ssa::{Block, Exit, Function, Operand, Operands, Value};
use crate::ir::{BlockId, FunctionId, GlobalId, Op, Repr, Role, Transfer};

/// Whether general code can always hand the function's parameters to its fast code.
pub fn accepts_anything(source: &Source, signature: &Signature) -> bool {
    let mut params = source.function.params.iter().zip(&signature.params);
    params.all(|(&param, shape)| shape.is_certain(source.facts.of(param)))
}

/// Gives the function, and the points at which it may call general code to finish its work.
pub fn whole(source: &Source, signature: &Signature, homes: &mut Homes) -> (Function, Vec<Point>) {
    let (name, role) = (format!("{}.fast", source.function.name), Role::Whole { of: source.id });
    let mut function = Function { name, role, ..source.function.namesake() };
    function.results.extend(signature.has_status.then_some(Repr::Int));
    function.results.extend(signature.results.iter().flat_map(|&shape| types_of(shape)));

    let lowering = Lowering::new(source, homes, &mut function, Some(source.shapes(Outlook::Usual)));
    let mut body = Body::new(lowering, &source.cfg.order, Some(signature), None);
    let words = signature.params.iter().flat_map(|&shape| types_of(shape));
    let code = &mut body.lowering.code;
    code.function.params = words.map(|repr| code.function.locals.push(repr)).collect();
    let args: Vec<_> = code.function.params.iter().map(|&param| param.into()).collect();
    code.jump_with(body.copies[Function::ENTRY].expect("the function starts there"), &args);
    source.cfg.order.iter().for_each(|&block| body.block(block));

    let mut lowering = body.lowering;
    if let Some((root, point)) = lowering.exits.root {
        lowering.code.block = root;
        lowering.finish_in_general_code(signature, point);
    }
    let points = lowering.exits.points.into_iter().collect();
    (function, points)
}

pub fn region(
    source: &Source,
    Region { blocks, outlook, is_spare, tries }: Region,
    homes: &mut Homes,
    output: &mut PrimaryMap<FunctionId, Function>,
) -> Version {
    let first = &source.function.blocks[blocks[0]];
    let site = first.insts.first().map_or(first.exit.site, |inst| inst.site);
    let kind = match outlook {
        Outlook::Usual => "loop",
        Outlook::Wide => "wide_loop",
        Outlook::Floats => "float_loop",
    };
    let name =
        format!("{}.{kind}{}", source.function.name, source.context.program.sites[site].line);
    let (role, results) = (Role::Loop { of: source.id, is_spare }, vec![Repr::Int]);
    let mut function = Function { name, role, results, ..source.function.namesake() };

    let lowering = Lowering::new(source, homes, &mut function, Some(source.shapes(outlook)));
    let mut body = Body::new(lowering, blocks, None, tries);
    body.lowering.code.site = site;
    let may_refuse = body.enter(blocks);
    blocks.iter().for_each(|&block| body.block(block));

    let Lowering { mut code, exits, .. } = body.lowering;
    if let Some((root, point)) = exits.root {
        code.block = root;
        code.finish(Transfer::Return, &[point], &[]);
    }
    let (points, may_deoptimise) = (exits.points.into_iter().collect(), exits.may_deoptimise);
    Version { function: output.push(function), points, may_refuse, may_deoptimise }
}

struct Body<'a> {
    lowering: Lowering<'a>,
    /// The first block of the fast code for each block that has any.
    copies: SecondaryMap<BlockId, Option<BlockId>>,
    /// Only for a whole function.
    signature: Option<&'a Signature>,
    tries: Option<(GlobalId, i64)>,
}

impl<'a> Body<'a> {
    fn new(
        mut lowering: Lowering<'a>,
        blocks: &[BlockId],
        signature: Option<&'a Signature>,
        tries: Option<(GlobalId, i64)>,
    ) -> Self {
        lowering.exits.spans = Spans::new(lowering.source, blocks);
        let mut copies = SecondaryMap::new();
        for &id in blocks {
            let cold = lowering.source.function.blocks[id].cold;
            copies[id] =
                Some(lowering.code.function.blocks.push(Block { cold, ..Block::default() }));
        }
        Self { lowering, copies, signature, tries }
    }

    /// Takes the region's inputs from their homes. Says whether some may have the wrong shape.
    fn enter(&mut self, blocks: &[BlockId]) -> bool {
        let (lowering, header) = (&mut self.lowering, blocks[0]);
        let Source { function, liveness, .. } = lowering.source;
        let contents = || blocks.iter().map(|&id| &function.blocks[id]);
        let reenters =
            contents().flat_map(|it| &it.insts).any(|it| lowering.source.may_reenter(it));
        let read: BTreeSet<_> =
            contents().flat_map(|it| it.operands()).filter_map(|it| it.var()).collect();
        let params = function.params_of(header);
        let inputs = liveness.live_in(header).iter().copied().filter(|it| !params.contains(it));
        let inputs: Vec<_> = inputs.filter(|value| reenters || read.contains(value)).collect();

        let refusal = lowering.code.new_cold_block();
        lowering.exits.current = Some(refusal);
        // Code that may run again takes every value away from its home. Other code borrows them.
        let taken: Vec<_> = inputs.iter().filter(|_| reenters).chain(params).copied().collect();
        for &input in inputs.iter().filter(|_| !reenters) {
            let held = lowering.borrow_input(input);
            lowering.introduce(input, held);
            lowering.at_home.insert(input);
        }
        let shape = |&value: &Value| match params.contains(&value) {
            true => lowering.shape(value),
            false => lowering.input_shape(value, read.contains(&value)),
        };
        let shapes: Vec<_> = taken.iter().map(shape).collect();
        let homes: Vec<_> = taken.iter().map(|&value| lowering.home(value)).collect();
        let mut helds = lowering.take_all(&homes, &shapes);
        let args = helds.split_off(taken.len() - params.len());
        taken.into_iter().zip(helds).for_each(|(input, held)| lowering.introduce(input, held));
        let words: Operands = args.into_iter().flat_map(Held::words).collect();
        lowering.code.jump_with(self.copies[header].expect("the region starts there"), &words);

        lowering.code.block = refusal;
        lowering.code.finish(Transfer::Return, &[0.into()], &[]);
        lowering.code.function.blocks.values().any(|block| block.exit.targets.contains(&refusal))
    }

    fn block(&mut self, id: BlockId) {
        let (lowering, copy) = (&mut self.lowering, self.copies[id].expect("it is in the region"));
        let function = lowering.source.function;
        lowering.code.block = copy;
        lowering.begin_block(id);
        for &param in function.params_of(id) {
            let shape = lowering.shape(param);
            let held = Held::from_words(shape, |repr| lowering.code.add_param(copy, repr));
            lowering.introduce(param, held);
        }
        for (index, inst) in function.blocks[id].insts.iter().enumerate() {
            lowering.instruction(inst);
            lowering.move_to(Point { block: id, index: index + 1 });
        }
        self.exit(&function.blocks[id].exit);
    }

    fn exit(&mut self, exit: &Exit) {
        let lowering = &mut self.lowering;
        if let Some(target) = exit.destination() {
            let params = &lowering.source.function.blocks[target].params;
            let shapes: Vec<_> = params.iter().map(|&param| lowering.shape(param)).collect();
            let helds = lowering.hand_over(&exit.args, &shapes);
            let words: Operands = helds.into_iter().flat_map(Held::words).collect();
            let copy = self.copies[target].expect("only a branch leaves a loop");
            return lowering.code.jump_with(copy, &words);
        }
        match (&exit.transfer, self.signature) {
            (Transfer::Return, Some(signature)) => {
                let results = lowering.hand_over(&exit.args, &signature.results);
                lowering.return_as_expected(signature, &results);
            }
            (Transfer::Return, None) => {
                let live = lowering.lifetimes.live_at(lowering.source, lowering.point);
                let way_out = lowering.exit_to(lowering.point, &live);
                lowering.code.jump(way_out);
            }
            _ => {
                let targets: Vec<_> =
                    exit.targets.iter().map(|&target| self.way_to(target)).collect();
                self.lowering.branch(exit, &targets);
            }
        }
    }

    fn way_to(&mut self, target: BlockId) -> BlockId {
        self.copies[target].unwrap_or_else(|| {
            let lowering = &mut self.lowering;
            let live = lowering.source.liveness.live_in(target);
            let way_out = lowering.exit_to(Point::start_of(target), live);
            // A loop's end is no failed guard, so this block is not cold.
            let (origin, end) = (lowering.code.block, lowering.code.new_block());
            lowering.code.block = end;
            self.tries
                .into_iter()
                .for_each(|(tries, count)| lowering.store_word(tries, count.into()));
            lowering.code.jump(way_out);
            lowering.code.block = origin;
            end
        })
    }
}

impl Lowering<'_> {
    fn input_shape(&self, value: Value, is_read: bool) -> Shape {
        match self.shapes {
            Some(shapes) if is_read => shapes.on_entry(value),
            _ => Shape::certain(self.source.facts.of(value).kinds),
        }
    }

    fn borrow_input(&mut self, value: Value) -> Held {
        let (shape, fact) = (self.input_shape(value, true), self.source.facts.of(value));
        match fact.range.single().filter(|_| shape.form == Form::Wide && fact.is(Shape::WIDE.kinds))
        {
            Some(int) => Held::wide((int as i64).into(), ((int >> 64) as i64).into()),
            None => {
                let home = self.home(value);
                let held = self.load_expecting(home, shape);
                self.convert(held, shape)
            }
        }
    }

    fn return_as_expected(&mut self, signature: &Signature, results: &[Held]) {
        let status = signature.has_status.then_some(Operand::from(0));
        let words: Operands =
            status.into_iter().chain(results.iter().flat_map(|it| it.words())).collect();
        self.code.finish(Transfer::Return, &words, &[]);
    }

    /// Has general code run the rest of the function, and returns its results.
    fn finish_in_general_code(&mut self, signature: &Signature, point: Operand) {
        let (context, id) = (self.source.context, self.source.id);
        // No call is listed in an error for this site.
        self.code.site = Default::default();
        self.code.emit(Op::Call(id), &[point], &[]);
        let unexpected = self.code.new_block();
        self.exits.current = Some(unexpected);
        let homes: Vec<_> = (0..signature.results.len())
            .map(|index| self.homes.of_result(context, id, index))
            .collect();
        let results = self.take_all(&homes, &signature.results);
        self.return_as_expected(signature, &results);

        self.code.block = unexpected;
        if signature.has_status {
            let nothing =
                signature.results.iter().flat_map(|&shape| Held::placeholder(shape).words());
            self.code.finish(
                Transfer::Return,
                &Operands::from_iter([1.into()].into_iter().chain(nothing)),
                &[],
            );
        }
    }
}
